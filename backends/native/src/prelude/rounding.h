/* Every float operation must round once, to its own type. */
#if defined __FLT_EVAL_METHOD__ && __FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16
#error floats have excess precision
#elif defined __FAST_MATH__
#error floats do not follow IEEE 754
#elif defined __clang__ || !defined __GNUC__
#pragma STDC FP_CONTRACT OFF
#elif defined __FP_FAST_FMA || defined __FP_FAST_FMAF
#pragma GCC optimize("fp-contract=off")
#endif
