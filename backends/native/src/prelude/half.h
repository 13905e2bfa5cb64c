/* A binary16 is held as its bits. binary64 has over twice the precision, so computing in it and rounding
   again gives what rounding once would. */
typedef uint16_t half;

static double from_half(half bits) {
    uint64_t sign = (uint64_t)(bits >> 15) << 63, exponent = bits >> 10 & 31, fraction = bits & 1023;
    if (exponent == 0) return (int)fraction * (sign ? -0x1p-24 : 0x1p-24);
    exponent = exponent == 31 ? 2047 : exponent - 15 + 1023;
    return f64_from_bits(sign | exponent << 52 | fraction << 42);
}

/* Rounds to nearest, ties to even. */
static half to_half(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    int sign = bits >> 48 & 0x8000, exponent = (int)(bits >> 52 & 2047) - 1023;
    uint64_t unit = (uint64_t)1 << 52, significand = unit | (bits & (unit - 1));
    if (exponent == 1024 && significand != unit) return sign | 0x7e00;
    if (exponent > 15) return sign | 0x7c00;
    if (exponent < -25) return sign;
    int subnormal = exponent < -14, dropped = subnormal ? 28 - exponent : 42;
    uint64_t below_tie = ((uint64_t)1 << (dropped - 1)) - 1;
    int rounded = (significand + below_tie + (significand >> dropped & 1)) >> dropped;
    /* The leading bit, and any carry out of the fraction, add to the exponent's field. */
    return sign | (subnormal ? rounded : ((exponent + 14) << 10) + rounded);
}
