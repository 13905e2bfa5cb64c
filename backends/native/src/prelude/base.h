/* Run-time support. An address is an integer, and memory is untyped bytes. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Code that never runs may divide by zero and the like. Warnings about it would bury a real error. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Weverything"
#elif defined __GNUC__
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wdiv-by-zero"
#pragma GCC diagnostic ignored "-Woverflow"
#pragma GCC diagnostic ignored "-Wshift-count-negative"
#pragma GCC diagnostic ignored "-Wshift-count-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

#ifdef __TINYC__
#define ALIGNED __attribute((aligned(16)))
#else
#define ALIGNED _Alignas(16)
#endif

#define ADDRESS(object) ((uint64_t)(uintptr_t)(object))
#define POINTER(address) ((void *)(uintptr_t)(address))

#define ACCESSORS(name, type) \
    static inline type load_##name(uint64_t at) { type v; memcpy(&v, POINTER(at), sizeof v); return v; } \
    static inline void store_##name(uint64_t at, type v) { memcpy(POINTER(at), &v, sizeof v); }

#define INTEGER(n) \
    ACCESSORS(i##n, int##n##_t) \
    ACCESSORS(u##n, uint##n##_t) \
    static inline uint##n##_t rotl##n(uint##n##_t v, int by) { return v << by | v >> (-by & (n - 1)); } \
    static inline uint##n##_t rotr##n(uint##n##_t v, int by) { return v >> by | v << (-by & (n - 1)); }

ACCESSORS(bool, bool)
INTEGER(8)
INTEGER(16)
INTEGER(32)
INTEGER(64)

static inline void copy(uint64_t to, uint64_t from, uint64_t length) {
    if (length) memmove(POINTER(to), POINTER(from), length);
}

static inline void zero(uint64_t to, uint64_t length) {
    if (length) memset(POINTER(to), 0, length);
}

/* Live allocations form a ring, so that those which the program leaks can be freed at its end. */
enum { HEADER = 16 };
static struct link { struct link *before, *after; } heap = {&heap, &heap};

static void release(int64_t address) {
    if (address) {
        struct link *block = POINTER(address - HEADER);
        block->before->after = block->after;
        block->after->before = block->before;
        free(block);
    }
}

static void finish(int64_t status) {
    struct link *block = heap.after;
    while (block != &heap) {
        struct link *next = block->after;
        free(block);
        block = next;
    }
    heap.before = heap.after = &heap;
    exit(status & 255);
}

static void stop(const char *why) {
    fprintf(stderr, "bigstep: %s\n", why);
    finish(70);
}

static inline void trap(void) { stop("trapped"); }

static int64_t allocate(int64_t size) {
    struct link *block = (uint64_t)size <= 1 << 30 ? malloc(HEADER + size) : NULL;
    if (!block) stop("out of memory");
    block->before = &heap;
    block->after = heap.after;
    heap.after->before = block;
    heap.after = block;
    return ADDRESS(block) + HEADER;
}

static inline void put_byte(int64_t byte) { putchar(byte & 255); }
static inline void put_int(int64_t number) { printf("%lld", (long long)number); }

static inline void put_bytes(int64_t from, int64_t length) {
    if (length) fwrite(POINTER(from), 1, length, stdout);
}

static inline int64_t get_byte(void) {
    int byte = getchar();
    return byte == EOF ? -1 : byte;
}

static int64_t peek_byte(void) {
    int byte = getchar();
    return byte == EOF ? -1 : ungetc(byte, stdin);
}

static bool next_within(int first, int last) {
    int64_t byte = peek_byte();
    return first <= byte && byte <= last;
}

/* Skips white space and takes any sign. Tells whether that was a minus. */
static bool scan_sign(void) {
    while (next_within(' ', ' ') || next_within('\t', '\r')) getchar();
    return (peek_byte() == '+' || peek_byte() == '-') && getchar() == '-';
}

static int64_t scan_int(void) {
    bool negative = scan_sign();
    uint64_t number = 0;
    while (next_within('0', '9')) number = number * 10 + (getchar() - '0');
    return negative ? -number : number;
}
