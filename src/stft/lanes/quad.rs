//! Four floats that pass for one number, so that rustfft's plain algorithms run in the lanes of a register.

use std::arch::wasm32::{f32x4_add, f32x4_mul, f32x4_neg, f32x4_splat, f32x4_sub};
use std::arch::wasm32::{i32x4_shuffle, i64x2_shuffle, v128};
use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_traits::{FromPrimitive, Num, One, Signed, Zero};

#[derive(Debug, Clone, Copy)]
pub(super) struct Quad(pub v128);

impl Quad {
    pub fn of(lanes: [f32; 4]) -> Self {
        Self(bytemuck::cast(lanes))
    }

    /// Rows become columns.
    #[inline(always)]
    pub fn transposed([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let ([e, g], [f, h]) = (a.woven(b), c.woven(d));
        let (low, high) = (i64x2_shuffle::<0, 2>, i64x2_shuffle::<1, 3>);
        [Self(low(e, f)), Self(high(e, f)), Self(low(g, h)), Self(high(g, h))]
    }

    /// The lanes of the two in turn.
    #[inline(always)]
    pub fn woven(self, other: Self) -> [v128; 2] {
        [i32x4_shuffle::<0, 4, 1, 5>(self.0, other.0), i32x4_shuffle::<2, 6, 3, 7>(self.0, other.0)]
    }

    /// The inverse of [`woven`](Self::woven).
    #[inline(always)]
    pub fn unwoven([a, b]: [v128; 2]) -> [Self; 2] {
        [Self(i32x4_shuffle::<0, 2, 4, 6>(a, b)), Self(i32x4_shuffle::<1, 3, 5, 7>(a, b))]
    }

    fn lanes(self) -> [f32; 4] {
        bytemuck::cast(self.0)
    }

    fn zip(self, other: Self, rule: impl Fn(f32, f32) -> f32) -> Self {
        Self::of(from_fn(|lane| rule(self.lanes()[lane], other.lanes()[lane])))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident: |$a:ident, $b:ident| $result:expr;)*) => {$(
        impl $operator for Quad {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $result
            }
        }
    )*};
}

operators! {
    Add add: |a, b| Self(f32x4_add(a.0, b.0));
    Sub sub: |a, b| Self(f32x4_sub(a.0, b.0));
    Mul mul: |a, b| Self(f32x4_mul(a.0, b.0));
    Div div: |a, b| a.zip(b, f32::div);
    Rem rem: |a, b| a.zip(b, f32::rem);
}

impl Neg for Quad {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(f32x4_neg(self.0))
    }
}

impl FromPrimitive for Quad {
    fn from_f64(number: f64) -> Option<Self> {
        Some(Self(f32x4_splat(number as f32)))
    }

    fn from_i64(number: i64) -> Option<Self> {
        Self::from_f64(number as f64)
    }

    fn from_u64(number: u64) -> Option<Self> {
        Self::from_f64(number as f64)
    }
}

// rustfft asks a number for all that follows, though a transform has little use for it.

impl PartialEq for Quad {
    fn eq(&self, other: &Self) -> bool {
        self.lanes() == other.lanes()
    }
}

impl Zero for Quad {
    fn zero() -> Self {
        Self::of([0.0; 4])
    }

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Quad {
    fn one() -> Self {
        Self::of([1.0; 4])
    }
}

impl Num for Quad {
    type FromStrRadixErr = <f32 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        Ok(Self::of([f32::from_str_radix(text, radix)?; 4]))
    }
}

impl Signed for Quad {
    fn abs(&self) -> Self {
        Self::of(self.lanes().map(f32::abs))
    }

    fn abs_sub(&self, other: &Self) -> Self {
        self.zip(*other, |a, b| (a - b).max(0.0))
    }

    fn signum(&self) -> Self {
        Self::of(self.lanes().map(f32::signum))
    }

    fn is_positive(&self) -> bool {
        self.lanes().iter().all(Signed::is_positive)
    }

    fn is_negative(&self) -> bool {
        self.lanes().iter().all(Signed::is_negative)
    }
}
