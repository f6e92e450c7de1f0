// The little that has to be C: catching and resuming R's long jumps, which
// must not cross Rust frames that own anything, and what R offers only as macros.

#include <setjmp.h>

#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <Rinternals.h>
#include <Rversion.h>

void R_init_ippp_extendr(DllInfo *dll);

// Holds a jump from when it is caught until it is resumed.
static SEXP continuation;

static void catch_jump(void *landing, Rboolean jumped) {
  if (jumped) longjmp(*(jmp_buf *)landing, 1);
}

// Gives body(data), or NULL if R jumped out of it.
attribute_hidden SEXP ippp_guard(SEXP (*body)(void *), void *data) {
  jmp_buf landing;
  if (setjmp(landing)) return NULL;
  SEXP result = R_UnwindProtect(body, data, catch_jump, &landing, continuation);
  SETCAR(continuation, R_NilValue);  // or it would keep the result alive
  return result;
}

static SEXP resume(SEXP arguments) {
  (void)arguments;
  R_ContinueUnwind(continuation);
  return R_NilValue;
}

struct order {
  SEXPTYPE type;
  R_xlen_t length;
  SEXP vector;
  PROTECT_INDEX index;
};

// The vector is not returned through R's tryCatch(). Its frames outlive the
// collection that the allocation starts, and would keep the vector until a full one.
static SEXP allocate(void *data) {
  struct order *order = data;
  REPROTECT(order->vector = Rf_allocVector(order->type, order->length), order->index);
  return R_NilValue;
}

static SEXP give_up(SEXP condition, void *data) {
  (void)condition;
  (void)data;
  return R_NilValue;
}

// Gives a new vector, or R's NULL if there is no room for it.
attribute_hidden SEXP ippp_try_allocate(SEXPTYPE type, R_xlen_t length) {
  struct order order = {type, length, R_NilValue, 0};
  PROTECT_WITH_INDEX(order.vector, &order.index);
  R_tryCatchError(allocate, &order, give_up, NULL);
  UNPROTECT(1);
  return order.vector;
}

attribute_hidden int ippp_is_shared(SEXP x) { return MAYBE_SHARED(x); }

// Gives the `length` integers of .Random.seed if they may be changed in place, or else NULL.
attribute_hidden int *ippp_own_seed(R_xlen_t length) {
#if R_VERSION >= R_Version(4, 5, 0)
  SEXP seed = R_getVarEx(R_SeedsSymbol, R_GlobalEnv, FALSE, R_NilValue);
#else
  SEXP seed = Rf_findVarInFrame(R_GlobalEnv, R_SeedsSymbol);
#endif
  if (TYPEOF(seed) != INTSXP || ALTREP(seed) || XLENGTH(seed) != length || MAYBE_SHARED(seed) ||
      R_BindingIsActive(R_SeedsSymbol, R_GlobalEnv) || R_BindingIsLocked(R_SeedsSymbol, R_GlobalEnv))
    return NULL;
  return INTEGER(seed);
}

// In `rust/ippp-r/src/r/direct.rs`.
SEXP ippp_cond(SEXP), ippp_uncond(SEXP), ippp_rippp(SEXP), ippp_rnext(SEXP);

attribute_visible void R_init_IPPP(DllInfo *dll) {
  static const R_ExternalMethodDef external[] = {
      {"c_resume", (DL_FUNC)&resume, 0},      {"c_cond", (DL_FUNC)&ippp_cond, 4},
      {"c_uncond", (DL_FUNC)&ippp_uncond, 4}, {"c_rippp", (DL_FUNC)&ippp_rippp, 8},
      {"c_rnext", (DL_FUNC)&ippp_rnext, 5},   {NULL, NULL, 0}};
  continuation = R_MakeUnwindCont();
  R_PreserveObject(continuation);
  R_registerRoutines(dll, NULL, NULL, NULL, external);
  R_init_ippp_extendr(dll);
}
