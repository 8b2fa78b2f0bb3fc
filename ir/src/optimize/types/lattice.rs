//! Types: sets of values, coarse enough that inference ends quickly.
//!
//! A type is a set of kinds. Its integers may be narrowed to a range or to one number, and its
//! objects to those made at a few sites.

use super::integers::{Extent, Integer};
use super::kinds::{Kinds, Site};
use crate::{Constant, FunctionId, Operand};

const MOST_SITES: usize = 8;

/// A set of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    kinds: Kinds,
    /// Those of its kinds whose sites are not listed.
    vague: Kinds,
    /// Its only integer.
    number: Option<Integer>,
    /// The range of its integers, which is the least if it has none.
    extent: Extent,
    /// A hint, of no meaning for the set: those of its kinds of number that the program is seen to
    /// make, and that are not merely something it could read from outside. A bignum is likely only
    /// if it is likely to fit an unsigned word.
    pub(super) likely: Kinds,
    count: u8,
    /// The first `count` are its sites, in order, and the rest are padding.
    sites: [Site; MOST_SITES],
}

impl Type {
    /// The type of what never has a value.
    pub(crate) const NEVER: Type = Type::of(Kinds::NONE);
    pub(crate) const ANY: Type = Type::of(Kinds::ALL);
    pub(crate) const FIXNUM: Type = Type { likely: Kinds::FIXNUM, ..Type::of(Kinds::FIXNUM) };

    pub(crate) const fn of(kinds: Kinds) -> Type {
        Type {
            kinds,
            vague: kinds,
            number: None,
            extent: if kinds.meets(Kinds::INTEGERS) { Extent::Signed } else { Extent::Half },
            likely: Kinds::NONE,
            count: 0,
            sites: [Site::PADDING; MOST_SITES],
        }
    }

    pub(crate) fn made_at(site: Site) -> Type {
        let mut sites = [Site::PADDING; MOST_SITES];
        sites[0] = site;
        Type { kinds: site.kind(), count: 1, sites, ..Type::NEVER }
    }

    pub(crate) fn number(n: i64) -> Type {
        let number = Integer::new(Constant::Fixnum(n));
        Type { number, extent: Extent::of(n.into()), ..Type::FIXNUM }
    }

    /// The type of the static bignum `constant`, whose value is `n`.
    pub(super) fn bignum(constant: Constant, n: i128) -> Type {
        Type { number: Integer::new(constant), extent: Extent::of(n), ..Type::of(Kinds::BIGNUM) }
            .wide_if((0..=1 << u64::BITS).contains(&n))
    }

    /// Its values, less the integers beyond `extent`.
    pub(super) const fn bounded(self, extent: Extent) -> Type {
        if (extent as u8) < self.extent as u8 { Type { extent, ..self } } else { self }
    }

    /// The same with what it says of integers forgotten, if it has none.
    #[inline]
    fn settled(self) -> Type {
        if self.may_be(Kinds::INTEGERS) {
            self
        } else {
            Type { number: None, extent: Extent::Half, ..self }
        }
    }

    /// Settles on the one way to write this type with other sites, which are in order.
    fn sited(&self, sites: &[Site]) -> Type {
        let (kinds, mut vague) = (self.kinds, self.vague);
        let listed =
            |vague: Kinds| sites.iter().filter(move |site| kinds.without(vague).meets(site.kind()));
        while sites.len() > MOST_SITES && listed(vague).count() > MOST_SITES {
            let population =
                |kind: &Kinds| listed(vague).filter(|site| site.kind() == *kind).count();
            vague =
                vague.or(Kinds::OBJECTS.into_iter().max_by_key(population).unwrap_or(Kinds::ALL));
        }
        let (mut made, mut inhabited) = (Type::NEVER, vague);
        for &site in listed(vague) {
            made.sites[usize::from(made.count)] = site;
            made.count += 1;
            inhabited = inhabited.or(site.kind());
        }
        made.kinds = kinds.without(Kinds::WITH_SITES.without(inhabited));
        made.vague = made.kinds.without(Kinds::WITH_SITES.without(vague));
        Type { number: self.number, extent: self.extent, ..made }.settled().hinted(self.likely)
    }

    fn listed(&self) -> &[Site] {
        &self.sites[..usize::from(self.count)]
    }

    /// Whether joining `other` adds nothing.
    #[inline]
    fn includes(&self, other: &Type) -> bool {
        let within = |part: Kinds, whole: Kinds| part.without(whole) == Kinds::NONE;
        within(other.kinds, self.kinds)
            && within(other.vague, self.vague)
            && within(other.likely, self.likely)
            && other.extent <= self.extent
            && (self.number.is_none()
                || self.number == other.number
                || !other.may_be(Kinds::INTEGERS))
            && other
                .listed()
                .iter()
                .all(|site| self.vague.meets(site.kind()) || self.listed().contains(site))
    }

    /// The values of either type.
    #[inline]
    pub(crate) fn join(mut self, other: Type) -> Type {
        self.absorb(&other);
        self
    }

    /// Adds the values of `other`, and says whether any were new.
    #[inline]
    pub(super) fn absorb(&mut self, other: &Type) -> bool {
        if self.is_never() {
            *self = *other;
            return !other.is_never();
        }
        let grows = !self.includes(other);
        if grows {
            self.widen(other);
        }
        grows
    }

    fn widen(&mut self, other: &Type) {
        self.number = match (self.may_be(Kinds::INTEGERS), other.may_be(Kinds::INTEGERS)) {
            (true, true) => self.number.filter(|_| self.number == other.number),
            _ => self.number.or(other.number),
        };
        self.extent = self.extent.max(other.extent);
        self.kinds = self.kinds.or(other.kinds);
        self.vague = self.vague.or(other.vague);
        self.likely = self.likely.or(other.likely);
        if self.count > 0 || other.count > 0 {
            let new = other.listed().iter().filter(|site| !self.listed().contains(site));
            *self = self.with_sites(self.listed().iter().chain(new));
        }
    }

    /// The same with these sites, which are all different and come from two types at most.
    fn with_sites<'a>(&self, sites: impl Iterator<Item = &'a Site>) -> Type {
        let (mut all, mut count) = ([Site::PADDING; 2 * MOST_SITES], 0);
        sites.for_each(|&site| (all[count], count) = (site, count + 1));
        all[..count].sort_unstable();
        self.sited(&all[..count])
    }

    /// The values of both types.
    pub(crate) fn meet(self, other: Type) -> Type {
        if other.includes(&self.without_hints()) {
            return self.hinted(other.likely);
        }
        let mut kinds = self.kinds.and(other.kinds);
        if self.number.zip(other.number).is_some_and(|(a, b)| a != b) {
            kinds = kinds.without(Kinds::INTEGERS);
        }
        let is_shared =
            |site: &&Site| other.vague.meets(site.kind()) || other.listed().contains(site);
        let others = other.listed().iter().filter(|site| self.vague.meets(site.kind()));
        let (vague, likely) = (self.vague.and(other.vague), self.likely.or(other.likely));
        Type { kinds, vague, likely, number: self.number.or(other.number), ..self }
            .bounded(other.extent)
            .with_sites(self.listed().iter().filter(is_shared).chain(others))
    }

    /// Its values that are of `kinds`.
    #[inline]
    pub(crate) fn within(self, kinds: Kinds) -> Type {
        self.without(Kinds::ALL.without(kinds))
    }

    /// Its values that are not of `kinds`.
    #[inline]
    pub(crate) fn without(self, kinds: Kinds) -> Type {
        if self.count > 0 && self.kinds.without(self.vague).meets(kinds) {
            let likely = self.likely.without(kinds);
            return Type { kinds: self.kinds.without(kinds), likely, ..self }.sited(self.listed());
        }
        Type {
            kinds: self.kinds.without(kinds),
            vague: self.vague.without(kinds),
            likely: self.likely.without(kinds),
            ..self
        }
        .settled()
    }

    /// Its values, less those from the sites for which `drop` holds.
    pub(crate) fn without_sites(self, drop: impl Fn(Site) -> bool, kind: Kinds) -> Type {
        if !self.kinds.without(self.vague).meets(kind) {
            return self;
        }
        self.with_sites(self.listed().iter().filter(|site| site.kind() != kind || !drop(**site)))
    }

    /// Its values other than `constant`, as far as a type can say so.
    pub(crate) fn without_constant(self, constant: Constant) -> Type {
        match constant {
            Constant::Fixnum(_) if self.number.map(Integer::constant) == Some(constant) => {
                self.without(Kinds::FIXNUM)
            }
            Constant::Procedure(code) => {
                self.without_sites(|site| site.code() == code, Kinds::PROCEDURE)
            }
            _ => self.without(Kinds::only(constant)),
        }
    }

    pub(super) fn kinds(self) -> Kinds {
        self.kinds
    }

    /// The range of its integers.
    pub(crate) fn extent(self) -> Extent {
        let is_short = self.extent == Extent::Natural && !self.may_be(Kinds::BIGNUM);
        if is_short { Extent::Word } else { self.extent }
    }

    /// Whether it has values, all of them integers that fit an unsigned word.
    pub(crate) fn is_unsigned(self) -> bool {
        self.is(Kinds::INTEGERS) && self.extent() <= Extent::Word
    }

    pub(crate) fn is_never(self) -> bool {
        self.kinds == Kinds::NONE
    }

    pub(crate) fn may_be(self, kinds: Kinds) -> bool {
        self.kinds.meets(kinds)
    }

    /// Whether it has values, all of `kinds`.
    pub(crate) fn is(self, kinds: Kinds) -> bool {
        !self.is_never() && self.kinds.without(kinds) == Kinds::NONE
    }

    /// Whether none of its values refers to the heap.
    pub(crate) fn is_immediate(self) -> bool {
        self.is(Kinds::IMMEDIATES)
    }

    /// Where its objects of `kind` are made, if that is known.
    pub(crate) fn sites(&self, kind: Kinds) -> Option<impl Iterator<Item = Site>> {
        let sites = self.listed().iter().copied().filter(move |site| site.kind() == kind);
        (!self.vague.meets(kind)).then_some(sites)
    }

    /// The code of all its procedures, if it has some and they share it.
    pub(crate) fn code(self) -> Option<FunctionId> {
        let mut sites = self.sites(Kinds::PROCEDURE)?;
        sites.next().filter(|_| sites.next().is_none()).map(Site::code)
    }

    /// Its only value, if that is a fixnum.
    pub(crate) fn integer(self) -> Option<i64> {
        self.immediate().map(Operand::from)?.integer()
    }

    /// Its only value, if that is no object or is a static bignum.
    pub(crate) fn immediate(self) -> Option<Constant> {
        match self.kinds {
            Kinds::TRUE => Some(Constant::Boolean(true)),
            Kinds::FALSE => Some(Constant::Boolean(false)),
            Kinds::EMPTY => Some(Constant::Empty),
            Kinds::VOID => Some(Constant::Void),
            Kinds::FIXNUM | Kinds::BIGNUM => self.number.map(Integer::constant),
            _ => None,
        }
    }
}
