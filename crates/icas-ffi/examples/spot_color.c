/*
 * Prints the inks that come closest to a Lab colour, such as a spot colour that has no plate.
 *
 *     cc spot_color.c $(pkg-config --cflags --libs icas) -o spot_color
 *     ./spot_color fogra55 62 56 70
 */
#include <stdio.h>
#include <stdlib.h>

#include <icas.h>

enum { MOST_INKS = 9 };

static int read_number(const char *text, double *number) {
    char *end;
    *number = strtod(text, &end);
    return end != text && *end == '\0';
}

int main(int count, char **arguments) {
    IcasPress *press = NULL;
    IcasOptions *options = NULL;
    IcasMatcher *matcher = NULL;
    IcasLab wanted, printed;
    double areas[MOST_INKS];
    int in_gamut;

    if (count != 5 || !read_number(arguments[2], &wanted.l) || !read_number(arguments[3], &wanted.a) ||
        !read_number(arguments[4], &wanted.b)) {
        fprintf(stderr, "usage: spot_color PRESS L A B\n");
        return 2;
    }
    /* Black point compensation suits pictures, but would lighten a colour that must be matched. */
    int failed = icas_press_built_in(arguments[1], &press) || icas_options_new(&options) ||
                 icas_options_set_black_point_compensation(options, 0) ||
                 icas_matcher_new(press, options, &matcher) ||
                 icas_matcher_find(matcher, &wanted, areas, MOST_INKS, &printed, &in_gamut);
    if (failed) {
        fprintf(stderr, "%s\n", icas_last_error());
    } else {
        for (size_t ink = 0; ink < icas_press_ink_count(press); ink++)
            printf("%s %.1f%%\n", icas_press_ink_name(press, ink), 100 * areas[ink]);
        printf("prints Lab %.1f %.1f %.1f, %s\n", printed.l, printed.a, printed.b,
               in_gamut ? "a match" : "the nearest that the press has");
    }
    icas_matcher_free(matcher);
    icas_options_free(options);
    icas_press_free(press);
    return failed;
}
