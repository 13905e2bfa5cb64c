typedef int32_t (*program)(void);

/* Runs the program that the first argument numbers. */
static int dispatch(const program *programs, char **argv) {
    finish(programs[atoi(argv[1])]());
    return 0;
}
