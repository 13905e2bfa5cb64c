static size_t taken = 0;
static int64_t peek_byte(void) { return taken == sizeof input - 1 ? -1 : input[taken]; }
static int64_t get_byte(void) { return taken == sizeof input - 1 ? -1 : input[taken++]; }
