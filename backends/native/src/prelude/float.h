static inline float f32_from_bits(uint32_t bits) { float v; memcpy(&v, &bits, sizeof v); return v; }
static inline double f64_from_bits(uint64_t bits) { double v; memcpy(&v, &bits, sizeof v); return v; }

static inline void put_fixed(double number, int64_t decimals) { printf("%.*f", (int)decimals, number); }

static float scan_float(bool needs_point) {
    bool negative = scan_sign(), point = false;
    size_t length = 0, room = 0;
    char *numeral = NULL;
    while (next_within('0', '9') || (!point && peek_byte() == '.')) {
        if (length + 2 > room && !(numeral = realloc(numeral, room = 2 * room + 32))) stop("out of memory");
        point |= (numeral[length++] = get_byte()) == '.';
        numeral[length] = 0;
    }
    bool digits = length > point && (point || !needs_point);
    float number = digits ? strtof(numeral, NULL) : f32_from_bits(0x7fc00000);
    free(numeral);
    return digits && negative ? -number : number;
}

static inline float scan_f32(void) { return scan_float(false); }
static inline float scan_pointed_f32(void) { return scan_float(true); }

/* Rounds towards zero without the maths library. Large numbers are whole already, and a zero keeps its sign. */
static inline double whole_f64(double number) {
    if (!(number > -0x1p52 && 0x1p52 > number)) return number;
    double whole = (double)(int64_t)number;
    return whole == 0 ? number * 0 : whole;
}

static inline float whole_f32(float number) { return (float)whole_f64(number); }
