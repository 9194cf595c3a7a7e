/* Turns a PDF into screened plates, one PBM file for each ink of each page:
 *
 *     pdf_plates fogra51 job.pdf "screen = 'am'
 *     plate-dpi = 2400"
 */
#include <stdio.h>
#include <stdlib.h>

#include <icas.h>

/* Adds a band to one plate's file. An ink's name is the customer's text, so files are numbered. */
static int append(const IcasPdfBand *band, size_t plate) {
    char name[64];
    snprintf(name, sizeof name, "page-%zu-plate-%zu.pbm", band->page, plate + 1);
    FILE *file = fopen(name, band->top == 0 ? "wb" : "ab");
    if (!file)
        return 1;
    if (band->top == 0) {
        printf("%s: %s\n", name, band->names[plate]);
        fprintf(file, "P4 %zu %zu\n", band->width, band->height);
    }
    size_t rows = fwrite(band->planes[plate], band->stride, band->rows, file);
    return fclose(file) != 0 || rows != band->rows;
}

/* Returning anything but 0 cancels the drawing. */
static int take(void *context, const IcasPdfBand *band) {
    (void)context;
    if (band->bits != 1) {
        fputs("the settings must name a screen\n", stderr);
        return 1;
    }
    for (size_t plate = 0; plate < band->count; plate++)
        if (append(band, plate)) {
            perror("cannot write a plate");
            return 1;
        }
    if (band->top + band->rows == band->height)
        printf("page %zu is done\n", band->page);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: pdf_plates PRESS PDF SETTINGS\n", stderr);
        return 2;
    }
    IcasPress *press = NULL;
    IcasOptions *options = NULL;
    IcasPdfJob *job = NULL;
    IcasPdf *pdf = NULL;
    IcasPdfNotices *notices = NULL;

    int failed = icas_press_built_in(argv[1], &press) || icas_options_new(&options) ||
                 icas_options_set_cache_folder(options, getenv("ICAS_CACHE_DIR")) ||
                 icas_options_keep_threads(options, 0) ||
                 icas_pdf_job_new(press, options, argv[3], &job) || icas_pdf_open(argv[2], &pdf) ||
                 icas_pdf_draw(job, pdf, 0, take, NULL, &notices);
    if (failed)
        fprintf(stderr, "error: %s\n", icas_last_error());

    const IcasPdfNotice *notice;
    for (size_t index = 0; (notice = icas_pdf_notice(notices, index)) != NULL; index++)
        fprintf(stderr, "%s: %s\n", notice->kind, notice->message);

    icas_pdf_notices_free(notices);
    icas_pdf_free(pdf);
    icas_pdf_job_free(job);
    icas_options_free(options);
    icas_press_free(press);
    return failed;
}
