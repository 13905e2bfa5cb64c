static bool next_within(int first, int last) {
    int64_t byte = peek_byte();
    return first <= byte && byte <= last;
}

/* Skips white space and takes any sign. Tells whether that was a minus. */
static bool scan_sign(void) {
    while (next_within(' ', ' ') || next_within('\t', '\r')) get_byte();
    return (peek_byte() == '+' || peek_byte() == '-') && get_byte() == '-';
}

static int64_t scan_int(void) {
    bool negative = scan_sign();
    uint64_t number = 0;
    while (next_within('0', '9')) number = number * 10 + (get_byte() - '0');
    return negative ? -number : number;
}
