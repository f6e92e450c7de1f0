// The little that has to be C: catching and resuming R's long jumps, which
// must not cross Rust frames that own anything.

#include <setjmp.h>

#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <Rinternals.h>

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

struct shape {
  SEXPTYPE type;
  R_xlen_t length;
};

static SEXP allocate(void *data) {
  const struct shape *shape = data;
  return Rf_allocVector(shape->type, shape->length);
}

static SEXP give_up(SEXP condition, void *data) {
  (void)condition;
  (void)data;
  return R_NilValue;
}

// Gives a new vector, or R's NULL if there is no room for it.
attribute_hidden SEXP ippp_try_allocate(SEXPTYPE type, R_xlen_t length) {
  struct shape shape = {type, length};
  return R_tryCatchError(allocate, &shape, give_up, NULL);
}

attribute_hidden int ippp_is_shared(SEXP x) { return MAYBE_SHARED(x); }

attribute_visible void R_init_IPPP(DllInfo *dll) {
  static const R_ExternalMethodDef external[] = {{"c_resume", (DL_FUNC)&resume, 0}, {NULL, NULL, 0}};
  continuation = R_MakeUnwindCont();
  R_PreserveObject(continuation);
  R_registerRoutines(dll, NULL, NULL, NULL, external);
  R_init_ippp_extendr(dll);
}
