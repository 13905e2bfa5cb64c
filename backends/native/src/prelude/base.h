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

/* An address is an integer, and memory is untyped bytes. */
#define ADDRESS(object) ((uint64_t)(uintptr_t)(object))
#define POINTER(address) ((void *)(uintptr_t)(address))

static inline void copy(uint64_t to, uint64_t from, uint64_t length) {
    if (length) memmove(POINTER(to), POINTER(from), length);
}

static inline void zero(uint64_t to, uint64_t length) {
    if (length) memset(POINTER(to), 0, length);
}

/* Live allocations form a ring, so that those which the program leaks can be freed at its end. */
typedef struct ring { struct ring *before, *after; } ring;
static ring heap = {&heap, &heap};
#define HEADER 16

static void release(int64_t address) {
    if (address) {
        ring *block = POINTER(address - HEADER);
        block->before->after = block->after;
        block->after->before = block->before;
        free(block);
    }
}

static void finish(int64_t status) {
    ring *block = heap.after;
    while (block != &heap) {
        ring *next = block->after;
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
    ring *block = (uint64_t)size <= 1 << 30 ? malloc(HEADER + size) : NULL;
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
