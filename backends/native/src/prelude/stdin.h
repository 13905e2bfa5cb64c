static inline int64_t get_byte(void) {
    int byte = getchar();
    return byte == EOF ? -1 : byte;
}

static int64_t peek_byte(void) {
    int byte = getchar();
    return byte == EOF ? -1 : ungetc(byte, stdin);
}
