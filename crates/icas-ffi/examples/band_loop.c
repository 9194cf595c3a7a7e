/*
 * Separates a binary PPM band by band on several threads, as a RIP would, into raw 8-bit inks, side
 * by side. BACKEND is as for icas_options_set_backend; ICAS_CACHE_DIR may name a cache folder.
 *
 *     cc -pthread band_loop.c $(pkg-config --cflags --libs icas) -o band_loop
 *     ./band_loop fogra51 photo.ppm photo.raw [BACKEND]
 */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <ctype.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <icas.h>

enum { THREADS = 3, BAND_ROWS = 32, ROW_ALIGNMENT = 64, LONGEST_SIDE = 1000000 };

/* One thread's share of the page: the band at `top`, and every THREADS-th after it. */
typedef struct {
    const IcasSeparator *separator;
    size_t width, height, top;
    int input, output;
    off_t first_pixel;
} Share;

static void require(int condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "error: %s\n", message);
        exit(1);
    }
}

static void check(IcasStatus status) {
    require(status == ICAS_OK, icas_last_error());
}

/* Rows are padded, as in many a RIP. The separator takes any stride. */
static size_t padded(size_t bytes) {
    return (bytes + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT;
}

static void *separate_share(void *argument) {
    const Share *share = argument;
    size_t rgb_row = 3 * share->width;
    size_t ink_row = icas_separator_ink_count(share->separator) * share->width;
    unsigned char *rgb = calloc(BAND_ROWS, padded(rgb_row));
    unsigned char *inks = malloc(BAND_ROWS * padded(ink_row));
    require(rgb && inks, "out of memory");

    void *buffers[] = {inks};
    IcasBand band = {.pixels = rgb, .size = BAND_ROWS * padded(rgb_row), .stride = padded(rgb_row),
                     .width = share->width, .layout = ICAS_LAYOUT_RGB, .sample = ICAS_SAMPLE_U8};
    IcasPlates plates = {.buffers = buffers, .count = 1, .size = BAND_ROWS * padded(ink_row),
                         .stride = padded(ink_row), .sample = ICAS_SAMPLE_U8};

    for (size_t top = share->top; top < share->height; top += THREADS * BAND_ROWS) {
        band.height = share->height - top < BAND_ROWS ? share->height - top : BAND_ROWS;
        for (size_t row = 0; row < band.height; row++) {
            off_t at = share->first_pixel + (off_t)(top + row) * (off_t)rgb_row;
            require(pread(share->input, rgb + row * band.stride, rgb_row, at) == (ssize_t)rgb_row,
                    "the input ends early");
        }
        check(icas_separate(share->separator, &band, &plates));
        for (size_t row = 0; row < band.height; row++) {
            off_t at = (off_t)(top + row) * (off_t)ink_row;
            require(pwrite(share->output, inks + row * plates.stride, ink_row, at) == (ssize_t)ink_row,
                    "cannot write the output");
        }
    }
    free(rgb);
    free(inks);
    return NULL;
}

/* Once for the job. */
static IcasSeparator *build_separator(const char *press_name, const char *backend) {
    IcasPress *press;
    IcasSource *source;
    IcasOptions *options;
    IcasSeparator *separator;
    check(icas_press_built_in(press_name, &press));
    check(icas_source_srgb(&source));
    check(icas_options_new(&options));
    check(icas_options_set_backend(options, backend));
    check(icas_options_set_cache_folder(options, getenv("ICAS_CACHE_DIR")));
    check(icas_separator_new(press, source, options, &separator));
    icas_options_free(options);
    icas_source_free(source);
    icas_press_free(press);
    return separator;
}

/* The next number of a PPM header, or 0 if there is none in range. */
static size_t read_number(FILE *file) {
    size_t number = 0;
    int c = getc(file);
    for (int in_comment = 0; c != EOF && (in_comment || c == '#' || isspace(c)); c = getc(file))
        in_comment = c == '#' || (in_comment && c != '\n');
    for (; isdigit(c) && number <= LONGEST_SIDE; c = getc(file))
        number = 10 * number + (size_t)(c - '0');
    return isspace(c) && number <= LONGEST_SIDE ? number : 0;
}

int main(int argc, char **argv) {
    if (argc != 4 && argc != 5) {
        fputs("usage: band_loop PRESS INPUT.ppm OUTPUT.raw [BACKEND]\n", stderr);
        return 2;
    }
    FILE *input = fopen(argv[2], "rb");
    require(input != NULL, "cannot open the input");
    require(getc(input) == 'P' && getc(input) == '6', "the input is not a binary PPM");
    size_t width = read_number(input);
    size_t height = read_number(input);
    require(width && height && read_number(input) == 255, "the input is not an 8-bit PPM");

    IcasSeparator *separator = build_separator(argv[1], argc == 5 ? argv[4] : "auto");
    int output = open(argv[3], O_WRONLY | O_CREAT | O_EXCL, 0666);
    require(output >= 0, "cannot create the output, which must be a new file");

    pthread_t threads[THREADS];
    Share shares[THREADS];
    off_t first_pixel = ftello(input);
    for (size_t n = 0; n < THREADS; n++) {
        shares[n] = (Share){separator, width, height, n * BAND_ROWS, fileno(input), output, first_pixel};
        require(pthread_create(&threads[n], NULL, separate_share, &shares[n]) == 0, "cannot start a thread");
    }
    for (size_t n = 0; n < THREADS; n++)
        pthread_join(threads[n], NULL);

    icas_separator_free(separator);
    fclose(input);
    require(close(output) == 0, "cannot write the output");
    return 0;
}
