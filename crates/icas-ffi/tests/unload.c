/* Loads the library as a plug-in on a thread that then ends: no thread may stay, and none may crash. */
#define _POSIX_C_SOURCE 200809L

#include <assert.h>
#include <dirent.h>
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include <icas.h>

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

static int count_rows(void *context, size_t rows) {
    *(size_t *)context = rows;
    return 0;
}

static void *use_plug_in(void *path) {
    void *library = dlopen(path, RTLD_NOW);
    assert(library && strcmp(CALL(icas_version)(), ICAS_VERSION) == 0);

    IcasPress *press;
    IcasSource *source;
    IcasOptions *options;
    IcasSeparator *separator;
    assert(CALL(icas_press_built_in)("none", &press) == ICAS_ERROR_PRESS);
    assert(strstr(CALL(icas_last_error)(), "none"));
    assert(CALL(icas_press_built_in)("fogra51", &press) == ICAS_OK);
    assert(CALL(icas_source_srgb)(&source) == ICAS_OK);
    assert(CALL(icas_options_new)(&options) == ICAS_OK);
    assert(CALL(icas_options_set_model)(options, ICAS_MODEL_ANALYTIC) == ICAS_OK);
    assert(CALL(icas_separator_new)(press, source, options, &separator) == ICAS_OK);

    uint8_t gray[] = {255, 0}, inks[4][2], expected[4][2] = {{0, 0}, {0, 0}, {0, 0}, {0, 255}};
    void *planes[] = {inks[0], inks[1], inks[2], inks[3]};
    IcasBand band = {gray, 2, 0, 1, 2, ICAS_LAYOUT_GRAY, ICAS_SAMPLE_U8};
    IcasPlates plates = {planes, 4, 2, 0, ICAS_SAMPLE_U8};
    size_t rows = 0;
    assert(CALL(icas_separate_parallel)(separator, &band, &plates, 2, count_rows, &rows) == ICAS_OK);
    assert(rows == 2 && memcmp(inks, expected, sizeof inks) == 0);

    CALL(icas_separator_free)(separator);
    CALL(icas_options_free)(options);
    CALL(icas_source_free)(source);
    CALL(icas_press_free)(press);
    assert(dlclose(library) == 0);
    return NULL;
}

static int count_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    assert(tasks);
    for (struct dirent *task; (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

int main(int argc, char **argv) {
    pthread_t host;
    assert(argc == 2 && pthread_create(&host, NULL, use_plug_in, argv[1]) == 0);
    pthread_join(host, NULL);
    /* Linux may list a joined thread for a moment longer. */
    for (int tries = 0; tries < 5 && count_threads() > 1; tries++)
        sleep(1);
    assert(count_threads() == 1);
    return 0;
}
