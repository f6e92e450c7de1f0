//! Reading R objects.
//!
//! A [`Value`] borrows an object that R already protects. Unlike an `Robj` it
//! costs no lock and no table entry, which matters in a call of two microseconds.

use std::cell::Cell;
use std::ffi::CStr;
use std::marker::PhantomData;

use extendr_ffi::{self as ffi, SEXP, SEXPTYPE};
use ippp_core::{Result, bail};

use super::guard::guard_effect;

pub use ippp_core::NA;

/// The most elements that a compact sequence such as `1:n` is expanded to.
const MOST_EXPANDED: usize = 1 << 31;

/// An R object that lives for `'r`. It cannot leave R's thread.
#[derive(Clone, Copy)]
pub struct Value<'r>(SEXP, PhantomData<&'r ()>);

/// The numbers in a vector.
pub enum Data<'r> {
    /// Of a double vector.
    Doubles(&'r [f64]),
    /// Of an integer or logical vector, in which `NA` is `i32::MIN`.
    Integers(&'r [i32]),
    /// Of a raw vector.
    Bytes(&'r [u8]),
    /// Anything else.
    Other,
}

/// # Safety
///
/// Unless `len` is 0, `start` points to that many elements, which live for `'r`.
unsafe fn slice<'r, T>(start: *const T, len: usize) -> &'r [T] {
    // SAFETY: passed on to the caller. R's pointer to no elements is not aligned.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, len) } }
}

/// R's one copy of an ASCII name, so that names compare by their address.
fn interned(name: &'static CStr) -> SEXP {
    const SLOTS: usize = 251;
    thread_local! {
        static KNOWN: [Cell<(usize, SEXP)>; SLOTS] =
            const { [const { Cell::new((0, std::ptr::null_mut())) }; SLOTS] };
    }
    KNOWN.with(|known| {
        let address = name.as_ptr().addr();
        let slot = &known[address % SLOTS];
        if slot.get().0 != address {
            // SAFETY: a symbol and its name live for ever.
            slot.set((address, unsafe { ffi::PRINTNAME(ffi::Rf_install(name.as_ptr())) }));
        }
        slot.get().1
    })
}

impl<'r> Value<'r> {
    /// # Safety
    ///
    /// `sexp` is protected for `'r`, and this is R's thread.
    pub(super) unsafe fn new(sexp: SEXP) -> Self {
        Self(sexp, PhantomData)
    }

    pub(super) fn sexp(self) -> SEXP {
        self.0
    }

    /// R's `NULL`.
    pub fn null() -> Self {
        // SAFETY: it lives for ever.
        unsafe { Self::new(ffi::R_NilValue) }
    }

    /// R's type code.
    pub fn kind(self) -> SEXPTYPE {
        // SAFETY: any object has a type.
        unsafe { ffi::TYPEOF(self.0) }
    }

    /// Whether it is `NULL`.
    pub fn is_null(self) -> bool {
        self.0 == Self::null().0
    }

    /// Itself, unless it is `NULL`.
    pub fn given(self) -> Option<Self> {
        (!self.is_null()).then_some(self)
    }

    /// Its length.
    pub fn len(self) -> usize {
        // SAFETY: any object has a length.
        unsafe { ffi::Rf_xlength(self.0) as usize }
    }

    /// Its numbers.
    #[inline]
    pub fn data(self) -> Result<Data<'r>> {
        let (kind, len) = (self.kind(), self.len());
        if !matches!(
            kind,
            SEXPTYPE::REALSXP | SEXPTYPE::INTSXP | SEXPTYPE::LGLSXP | SEXPTYPE::RAWSXP
        ) {
            return Ok(Data::Other);
        }
        // SAFETY: it is a vector of the type that it is read as. Expanding a
        // compact one allocates, so that is guarded.
        unsafe {
            let mut start = ffi::DATAPTR_OR_NULL(self.0);
            if start.is_null() {
                if len > MOST_EXPANDED {
                    bail!("A sequence of {len} numbers is too long to expand.");
                }
                guard_effect(|| start = ffi::DATAPTR_RO(self.0))?;
            }
            Ok(match kind {
                SEXPTYPE::REALSXP => Data::Doubles(slice(start.cast(), len)),
                SEXPTYPE::RAWSXP => Data::Bytes(slice(start.cast(), len)),
                _ => Data::Integers(slice(start.cast(), len)),
            })
        }
    }

    /// The bytes of string `i`, if it is a character vector that has one.
    pub fn bytes(self, i: usize) -> Option<&'r [u8]> {
        // SAFETY: type and index are checked, and R's strings end in a nul.
        (self.kind() == SEXPTYPE::STRSXP && i < self.len()).then(|| unsafe {
            CStr::from_ptr(ffi::R_CHAR(ffi::STRING_ELT(self.0, i as _))).to_bytes()
        })
    }

    /// Its text, if it is one string.
    pub fn text(self) -> Option<&'r str> {
        self.bytes(0).filter(|_| self.len() == 1).and_then(|bytes| std::str::from_utf8(bytes).ok())
    }

    /// Its elements, if it is a list.
    pub fn elements(self) -> impl Iterator<Item = Self> {
        let len = if self.kind() == SEXPTYPE::VECSXP { self.len() } else { 0 };
        // SAFETY: type and index are checked, and the list protects its elements.
        (0..len).map(move |i| unsafe { Self::new(ffi::VECTOR_ELT(self.0, i as _)) })
    }

    /// The element of this name, or `NULL`.
    pub fn field(self, name: &'static CStr) -> Self {
        let names = if self.kind() == SEXPTYPE::VECSXP { self.names() } else { Self::null() };
        let Some(names) = names.given() else { return Self::null() };
        // SAFETY: a list's names are as many strings as it has elements.
        unsafe {
            let (strings, wanted) =
                (slice(ffi::STRING_PTR_RO(names.0), names.len()), interned(name));
            let index = strings.iter().position(|&string| string == wanted);
            index.map_or(Self::null(), |i| Self::new(ffi::VECTOR_ELT(self.0, i as _)))
        }
    }

    fn attribute_of(self, symbol: SEXP) -> Self {
        // SAFETY: the object protects its attributes. R builds names afresh
        // only for pairlists, which are left out.
        match self.kind() {
            SEXPTYPE::LISTSXP | SEXPTYPE::LANGSXP | SEXPTYPE::DOTSXP => Self::null(),
            // SAFETY: as above.
            _ => unsafe { Self::new(ffi::Rf_getAttrib(self.0, symbol)) },
        }
    }

    /// An attribute other than `row.names`, or `NULL`.
    pub fn attribute(self, name: &CStr) -> Self {
        // SAFETY: symbols live for ever.
        self.attribute_of(unsafe { ffi::Rf_install(name.as_ptr()) })
    }

    /// Its names, or `NULL`.
    pub fn names(self) -> Self {
        // SAFETY: the symbol is set before any package loads.
        self.attribute_of(unsafe { ffi::R_NamesSymbol })
    }

    /// Whether it has a class attribute.
    pub fn is_object(self) -> bool {
        // SAFETY: this reads one bit of any object.
        unsafe { ffi::Rf_isObject(self.0).into() }
    }

    /// Whether its class attribute holds `name`.
    pub fn inherits(self, name: &str) -> bool {
        // SAFETY: the symbol is set before any package loads.
        let class = self.attribute_of(unsafe { ffi::R_ClassSymbol });
        (0..class.len()).any(|i| class.bytes(i) == Some(name.as_bytes()))
    }

    /// The lengths of its dimensions, if it has any.
    pub fn extents(self) -> &'r [i32] {
        // SAFETY: the symbol is set before any package loads.
        match self.attribute_of(unsafe { ffi::R_DimSymbol }).data() {
            Ok(Data::Integers(extents)) => extents,
            _ => &[],
        }
    }

    /// Its number of rows, if it is a matrix.
    pub fn rows(self) -> Option<usize> {
        if let &[rows, _] = self.extents() { usize::try_from(rows).ok() } else { None }
    }

    /// How many of its dimensions are longer than 1.
    pub fn long_dimensions(self) -> usize {
        self.extents().iter().filter(|&&extent| extent > 1).count()
    }
}
