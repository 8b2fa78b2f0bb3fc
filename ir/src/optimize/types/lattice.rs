//! Types: sets of values, coarse enough that inference ends quickly.
//!
//! A type is a set of kinds. Its fixnums may be narrowed to one number, and its objects to those
//! made at a few sites.

use smallvec::SmallVec;

use super::kinds::{Kinds, Site};
use crate::{Constant, FunctionId};

const MOST_SITES: usize = 8;

/// A set of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    kinds: Kinds,
    /// Those of its kinds whose sites are not listed.
    vague: Kinds,
    /// Its only fixnum.
    number: Option<i32>,
    /// A hint, of no meaning for the set: those of its kinds of number that the program is seen to
    /// make, and that are not merely something it could read from outside.
    likely: Kinds,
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
        Type { number: i32::try_from(n).ok(), ..Type::FIXNUM }
    }

    /// Settles on the one way to write a type, given its sites in order.
    fn new(mut kinds: Kinds, mut vague: Kinds, number: Option<i32>, sites: &[Site]) -> Type {
        let mut kept = [Site::PADDING; MOST_SITES];
        let listed =
            |vague: Kinds| sites.iter().filter(move |site| kinds.without(vague).meets(site.kind()));
        while listed(vague).count() > MOST_SITES {
            let population =
                |kind: &Kinds| listed(vague).filter(|site| site.kind() == *kind).count();
            vague =
                vague.or(Kinds::OBJECTS.into_iter().max_by_key(population).unwrap_or(Kinds::ALL));
        }
        let (mut count, mut inhabited) = (0, vague);
        for &site in listed(vague) {
            kept[count] = site;
            count += 1;
            inhabited = inhabited.or(site.kind());
        }
        let objects = Kinds::OBJECTS.into_iter().fold(Kinds::NONE, Kinds::or);
        kinds = kinds.without(objects.without(inhabited));
        let vague = kinds.without(objects.without(vague));
        let number = number.filter(|_| kinds.meets(Kinds::FIXNUM));
        Type { kinds, vague, number, likely: Kinds::NONE, count: count as u8, sites: kept }
    }

    fn listed(&self) -> &[Site] {
        &self.sites[..usize::from(self.count)]
    }

    /// Whether joining `other` adds nothing.
    fn includes(&self, other: &Type) -> bool {
        let within = |part: Kinds, whole: Kinds| part.without(whole) == Kinds::NONE;
        within(other.kinds, self.kinds)
            && within(other.vague, self.vague)
            && within(other.likely, self.likely)
            && (self.number.is_none()
                || self.number == other.number
                || !other.may_be(Kinds::FIXNUM))
            && other
                .listed()
                .iter()
                .all(|site| self.vague.meets(site.kind()) || self.listed().contains(site))
    }

    /// The values of either type.
    pub(crate) fn join(self, other: Type) -> Type {
        if self.includes(&other) {
            return self;
        }
        if self.is_never() {
            return other;
        }
        let number = match (self.may_be(Kinds::FIXNUM), other.may_be(Kinds::FIXNUM)) {
            (true, true) => self.number.filter(|_| self.number == other.number),
            _ => self.number.or(other.number),
        };
        let (kinds, vague) = (self.kinds.or(other.kinds), self.vague.or(other.vague));
        let likely = self.likely.or(other.likely);
        if self.count == 0 && other.count == 0 {
            return Type { kinds, vague, number, likely, ..Type::NEVER };
        }
        let mut sites: SmallVec<[Site; 2 * MOST_SITES]> = self.listed().into();
        sites.extend(other.listed().iter().copied().filter(|site| !self.listed().contains(site)));
        sites.sort_unstable();
        Type::new(kinds, vague, number, &sites).hinted(likely)
    }

    /// The values of both types.
    pub(crate) fn meet(self, other: Type) -> Type {
        if other.includes(&self.without_hints()) {
            return self.hinted(other.likely);
        }
        let mut kinds = self.kinds.and(other.kinds);
        if self.number.zip(other.number).is_some_and(|(a, b)| a != b) {
            kinds = kinds.without(Kinds::FIXNUM);
        }
        let mut sites: SmallVec<[Site; 2 * MOST_SITES]> = self
            .listed()
            .iter()
            .copied()
            .filter(|site| other.vague.meets(site.kind()) || other.listed().contains(site))
            .collect();
        sites.extend(other.listed().iter().copied().filter(|site| self.vague.meets(site.kind())));
        sites.sort_unstable();
        Type::new(kinds, self.vague.and(other.vague), self.number.or(other.number), &sites)
            .hinted(self.likely.or(other.likely))
    }

    /// Its values that are not of `kinds`.
    pub(crate) fn without(self, kinds: Kinds) -> Type {
        if !self.may_be(kinds) {
            return self;
        }
        Type::new(self.kinds.without(kinds), self.vague, self.number, self.listed())
            .hinted(self.likely)
    }

    /// Its values, less those from the sites for which `drop` holds.
    pub(crate) fn without_sites(self, drop: impl Fn(Site) -> bool, kind: Kinds) -> Type {
        let mut sites: SmallVec<[Site; MOST_SITES]> = self.listed().into();
        sites.retain(|site| site.kind() != kind || !drop(*site));
        Type::new(self.kinds, self.vague, self.number, &sites).hinted(self.likely)
    }

    /// Its values other than `constant`, as far as a type can say so.
    pub(crate) fn without_constant(self, constant: Constant) -> Type {
        match constant {
            Constant::Fixnum(n) if self.number.map(i64::from) == Some(n) => {
                self.without(Kinds::FIXNUM)
            }
            Constant::Procedure(code) => {
                self.without_sites(|site| site.code() == code, Kinds::PROCEDURE)
            }
            _ => self.without(Kinds::only(constant)),
        }
    }

    /// The same kinds, with nothing else known.
    pub(crate) fn blurred(self) -> Type {
        Type::of(self.kinds).hinted(self.likely)
    }

    fn hinted(self, likely: Kinds) -> Type {
        Type { likely: self.likely.or(likely).and(self.kinds), ..self }
    }

    /// The same values, with the hint that flonums are likely if `floating` is true.
    pub(crate) fn floating_if(self, floating: bool) -> Type {
        if floating { self.hinted(Kinds::FLONUM.or(Kinds::FLOAT)) } else { self }
    }

    /// The same values, with the hint that fixnums are likely if `counting` is true.
    pub(crate) fn counting_if(self, counting: bool) -> Type {
        if counting { self.hinted(Kinds::FIXNUM) } else { self }
    }

    pub(crate) fn without_hints(self) -> Type {
        Type { likely: Kinds::NONE, ..self }
    }

    pub(crate) fn is_floating(self) -> bool {
        self.likely.meets(Kinds::FLONUM.or(Kinds::FLOAT))
    }

    pub(crate) fn is_counting(self) -> bool {
        self.likely.meets(Kinds::FIXNUM)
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
        self.number.filter(|_| self.kinds == Kinds::FIXNUM).map(i64::from)
    }

    /// Its only value, if that is no object.
    pub(crate) fn immediate(self) -> Option<Constant> {
        match self.kinds {
            Kinds::TRUE => Some(Constant::Boolean(true)),
            Kinds::FALSE => Some(Constant::Boolean(false)),
            Kinds::EMPTY => Some(Constant::Empty),
            Kinds::VOID => Some(Constant::Void),
            _ => self.integer().map(Constant::Fixnum),
        }
    }
}
