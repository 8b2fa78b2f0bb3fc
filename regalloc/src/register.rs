//! The machine as the allocator sees it: registers, sets of them, and which ones it may use.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

/// A bank of registers. A variable stays in one class all its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    /// General-purpose registers.
    Integer,
    /// Floating-point registers.
    Float,
}

impl Class {
    /// Both classes, in the order that tables indexed by class use.
    pub const ALL: [Class; 2] = [Class::Integer, Class::Float];
}

/// A machine register: a class and a number below [`Register::PER_CLASS`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(u8);

impl Register {
    /// How many registers a class can have.
    pub const PER_CLASS: u8 = 32;

    /// Register `number` of `class`.
    ///
    /// # Panics
    /// If `number` is not below [`Register::PER_CLASS`].
    pub const fn new(class: Class, number: u8) -> Self {
        assert!(number < Self::PER_CLASS, "register number out of range");
        Self(class as u8 * Self::PER_CLASS + number)
    }

    /// The integer register `number`.
    pub const fn integer(number: u8) -> Self {
        Self::new(Class::Integer, number)
    }

    /// The float register `number`.
    pub const fn float(number: u8) -> Self {
        Self::new(Class::Float, number)
    }

    /// The float registers from number 0 up.
    pub const fn first_floats<const COUNT: usize>() -> [Self; COUNT] {
        let mut registers = [Self::float(0); COUNT];
        let mut number = 0;
        while number < COUNT {
            registers[number] = Self::float(number as u8);
            number += 1;
        }
        registers
    }

    /// The bank it belongs to.
    pub const fn class(self) -> Class {
        Class::ALL[(self.0 / Self::PER_CLASS) as usize]
    }

    /// Its number within its class.
    pub const fn number(self) -> u8 {
        self.0 % Self::PER_CLASS
    }
}

impl fmt::Debug for Register {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.class() {
            Class::Integer => write!(out, "r{}", self.number()),
            Class::Float => write!(out, "f{}", self.number()),
        }
    }
}

/// A set of registers of either class, in one word.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct RegisterSet(u64);

impl RegisterSet {
    /// No register.
    pub const EMPTY: Self = Self(0);
    /// Every register: what a call clobbers when none is callee-saved.
    pub const ALL: Self = Self(u64::MAX);

    /// This set with `register` added.
    #[must_use]
    pub const fn with(self, register: Register) -> Self {
        Self(self.0 | 1 << register.0)
    }

    /// Every register of `class`.
    pub const fn of_class(class: Class) -> Self {
        Self((u32::MAX as u64) << Register::new(class, 0).0)
    }

    /// Adds `register`.
    pub fn insert(&mut self, register: Register) {
        *self = self.with(register);
    }

    /// Takes `register` out.
    pub fn remove(&mut self, register: Register) {
        self.0 &= !(1 << register.0);
    }

    /// Whether `register` is a member.
    pub const fn contains(self, register: Register) -> bool {
        self.0 >> register.0 & 1 == 1
    }

    /// The number of members.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether there is no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The members, integer registers first, by rising number.
    pub fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || {
            let lowest = (!self.is_empty()).then(|| Register(self.0.trailing_zeros() as u8))?;
            self.remove(lowest);
            Some(lowest)
        })
    }
}

impl FromIterator<Register> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = Register>>(registers: I) -> Self {
        registers.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl BitOr for RegisterSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for RegisterSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for RegisterSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for RegisterSet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl SubAssign for RegisterSet {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl fmt::Debug for RegisterSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.iter()).finish()
    }
}

/// The registers of one class that the allocator may use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bank {
    /// Where variables may live, most preferred first. There is no minimum beyond what the
    /// hungriest instruction needs; a fixed operand may name a register that is not listed.
    pub allocatable: Vec<Register>,
    /// Breaks cycles of moves and carries slot-to-slot copies. It is neither allocatable nor
    /// named by an operand, and holds nothing while an instruction runs.
    pub scratch: Register,
}

/// The registers of a target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Environment {
    /// The general-purpose registers.
    pub integer: Bank,
    /// The floating-point registers.
    pub float: Bank,
}

impl Environment {
    /// The registers of `class`.
    pub fn bank(&self, class: Class) -> &Bank {
        match class {
            Class::Integer => &self.integer,
            Class::Float => &self.float,
        }
    }

    pub(crate) fn allocatable_in(&self, class: Class) -> RegisterSet {
        self.bank(class).allocatable.iter().copied().collect()
    }

    pub(crate) fn allocatable(&self) -> RegisterSet {
        self.allocatable_in(Class::Integer) | self.allocatable_in(Class::Float)
    }

    /// The most preferred allocatable register among `choices`, which are of one class.
    pub(crate) fn first_of(&self, choices: RegisterSet) -> Option<Register> {
        let bank = self.bank(choices.iter().next()?.class());
        bank.allocatable.iter().copied().find(|&register| choices.contains(register))
    }
}
