typedef __int128 int128_t;
typedef unsigned __int128 uint128_t;
#define UINT128(high, low) ((uint128_t)(high) << 64 | (low))
