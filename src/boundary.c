// The little that has to be C: catching and resuming R's long jumps, which
// must not cross Rust frames that own anything, and what is set up on loading.

#include <setjmp.h>
#include <unistd.h>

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

struct guarded {
  SEXP (*body)(void *);
  void *data;
  SEXP result;
  PROTECT_INDEX index;
};

// The result is not returned through R_UnwindProtect(), whose continuation would keep it alive.
static SEXP run_guarded(void *data) {
  struct guarded *call = data;
  REPROTECT(call->result = call->body(call->data), call->index);
  return R_NilValue;
}

// Gives body(data), or NULL if R jumped out of it.
attribute_hidden SEXP ippp_guard(SEXP (*body)(void *), void *data) {
  struct guarded call = {body, data, R_NilValue, 0};
  jmp_buf landing;
  PROTECT_WITH_INDEX(call.result, &call.index);
  if (setjmp(landing)) {
    UNPROTECT(1);
    return NULL;
  }
  R_UnwindProtect(run_guarded, &call, catch_jump, &landing, continuation);
  UNPROTECT(1);
  return call.result;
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

// A list of one weak reference. Nothing else refers to its key, so R's next collection
// clears it, and the one after that frees whatever only its value held.
static SEXP weakly_held;

// Whether what ippp_hold() was given is still held.
attribute_hidden int ippp_still_held(void) {
  SEXP reference = VECTOR_ELT(weakly_held, 0);
  return reference != R_NilValue && R_WeakRefValue(reference) != R_NilValue;
}

// Keeps `x` alive and unchanged for a while. Gives 0 if what was held before has been let go.
attribute_hidden int ippp_hold(SEXP x) {
  MARK_NOT_MUTABLE(x);
  SEXP cell = PROTECT(Rf_cons(x, R_NilValue));
  int continued = ippp_still_held();
  if (!continued) {
    SEXP key = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    SEXP head = PROTECT(Rf_cons(R_NilValue, R_NilValue));
    SET_VECTOR_ELT(weakly_held, 0, R_MakeWeakRef(key, head, R_NilValue, FALSE));
    UNPROTECT(2);
  }
  SEXP head = R_WeakRefValue(VECTOR_ELT(weakly_held, 0));
  SETCDR(cell, CDR(head));
  SETCDR(head, cell);
  UNPROTECT(1);
  return continued;
}

static pid_t loading_process;

attribute_hidden int ippp_is_forked(void) { return getpid() != loading_process; }

// In `rust/ippp-r/src/calls/direct.rs`.
SEXP ippp_cond(SEXP), ippp_uncond(SEXP), ippp_rippp(SEXP), ippp_rnext(SEXP);
SEXP ippp_vector(SEXP), ippp_verify(SEXP), ippp_checksum(SEXP);

attribute_visible void R_init_IPPP(DllInfo *dll) {
  static const R_ExternalMethodDef external[] = {
      {"c_resume", (DL_FUNC)&resume, 0},      {"c_cond", (DL_FUNC)&ippp_cond, 4},
      {"c_uncond", (DL_FUNC)&ippp_uncond, 4}, {"c_rippp", (DL_FUNC)&ippp_rippp, 8},
      {"c_rnext", (DL_FUNC)&ippp_rnext, 5},   {"c_vector", (DL_FUNC)&ippp_vector, 3},
      {"c_verify", (DL_FUNC)&ippp_verify, 2}, {"c_checksum", (DL_FUNC)&ippp_checksum, 1},
      {NULL, NULL, 0}};
  continuation = R_MakeUnwindCont();
  R_PreserveObject(continuation);
  weakly_held = Rf_allocVector(VECSXP, 1);
  R_PreserveObject(weakly_held);
  loading_process = getpid();
  R_registerRoutines(dll, NULL, NULL, NULL, external);
  R_init_ippp_extendr(dll);
}
