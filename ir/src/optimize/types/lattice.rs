//! Types: sets of values, coarse enough that inference ends quickly.
//!
//! A type is a set of kinds. Its fixnums may be narrowed to one number, and its objects to those
//! made at a few sites; the site of a procedure is its code, and that of a record is its type.

use crate::{Constant, FunctionId, Kind, RecordId};

/// A set of kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kinds(u32);

impl Kinds {
    pub(crate) const FIXNUM: Kinds = Kinds(1);
    pub(crate) const PAIR: Kinds = Kinds(1 << 1);
    pub(crate) const PROCEDURE: Kinds = Kinds(1 << 2);
    pub(crate) const VECTOR: Kinds = Kinds(1 << 3);
    pub(crate) const CELL: Kinds = Kinds(1 << 4);
    pub(crate) const TRUE: Kinds = Kinds(1 << 5);
    pub(crate) const FALSE: Kinds = Kinds(1 << 6);
    pub(crate) const EMPTY: Kinds = Kinds(1 << 7);
    pub(crate) const VOID: Kinds = Kinds(1 << 8);
    pub(crate) const CHARACTER: Kinds = Kinds(1 << 9);
    pub(crate) const ERROR: Kinds = Kinds(1 << 10);
    pub(crate) const WORD: Kinds = Kinds(1 << 11);
    pub(crate) const FLOAT: Kinds = Kinds(1 << 12);
    pub(crate) const SYMBOL: Kinds = Kinds(1 << 13);
    pub(crate) const FLONUM: Kinds = Kinds(1 << 14);
    pub(crate) const BIGNUM: Kinds = Kinds(1 << 15);
    pub(crate) const STRING: Kinds = Kinds(1 << 16);
    pub(crate) const BYTEVECTOR: Kinds = Kinds(1 << 17);
    pub(crate) const RECORD: Kinds = Kinds(1 << 18);
    pub(crate) const CONTINUATION: Kinds = Kinds(1 << 19);
    const NONE: Kinds = Kinds(0);
    const ALL: Kinds = Kinds(u32::MAX);
    /// The kinds that have sites.
    const OBJECTS: [Kinds; 5] =
        [Kinds::RECORD, Kinds::PAIR, Kinds::PROCEDURE, Kinds::VECTOR, Kinds::CELL];
    const IMMEDIATES: Kinds = Kinds::FIXNUM
        .or(Kinds::TRUE.or(Kinds::FALSE))
        .or(Kinds::EMPTY.or(Kinds::VOID))
        .or(Kinds::CHARACTER.or(Kinds::ERROR).or(Kinds::SYMBOL));

    pub(crate) const fn of(kind: Kind) -> Kinds {
        match kind {
            Kind::Fixnum => Kinds::FIXNUM,
            Kind::Pair => Kinds::PAIR,
            Kind::Procedure => Kinds::PROCEDURE,
            Kind::Vector => Kinds::VECTOR,
            Kind::Boolean => Kinds::TRUE.or(Kinds::FALSE),
            Kind::Empty => Kinds::EMPTY,
            Kind::Void => Kinds::VOID,
            Kind::Character => Kinds::CHARACTER,
            Kind::Error => Kinds::ERROR,
            Kind::Symbol => Kinds::SYMBOL,
            Kind::Flonum => Kinds::FLONUM,
            Kind::Bignum => Kinds::BIGNUM,
            Kind::String => Kinds::STRING,
            Kind::Bytevector => Kinds::BYTEVECTOR,
            Kind::Record => Kinds::RECORD,
            Kind::Continuation => Kinds::CONTINUATION,
        }
    }

    /// The kind whose only value is `constant`, or no kind.
    pub(crate) const fn only(constant: Constant) -> Kinds {
        match constant {
            Constant::Boolean(true) => Kinds::TRUE,
            Constant::Boolean(false) => Kinds::FALSE,
            Constant::Empty => Kinds::EMPTY,
            Constant::Void => Kinds::VOID,
            _ => Kinds::NONE,
        }
    }

    pub(crate) const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    const fn and(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }

    const fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    const fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

/// A place that makes objects of one kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Site(u32);

impl Site {
    const KIND_BITS: u32 = 5;

    /// Site `number` of those for `kind`. Numbers too large to tell apart share a site.
    pub(crate) fn new(kind: Kinds, number: u32) -> Site {
        Site(number << Site::KIND_BITS | kind.0.trailing_zeros())
    }

    pub(crate) fn procedure(code: FunctionId) -> Site {
        Site::new(Kinds::PROCEDURE, code.raw())
    }

    pub(crate) fn record(record: RecordId) -> Site {
        Site::new(Kinds::RECORD, record.raw())
    }

    /// The code of a procedure's site.
    pub(crate) fn code(self) -> FunctionId {
        FunctionId::from_raw(self.0 >> Site::KIND_BITS)
    }

    fn kind(self) -> Kinds {
        Kinds(1 << (self.0 % (1 << Site::KIND_BITS)))
    }
}

const MOST_SITES: usize = 6;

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
    /// The first `count` are its sites, in order, and the rest are zero.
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
            sites: [Site(0); MOST_SITES],
        }
    }

    pub(crate) fn made_at(site: Site) -> Type {
        let mut sites = [Site(0); MOST_SITES];
        sites[0] = site;
        Type { kinds: site.kind(), count: 1, sites, ..Type::NEVER }
    }

    pub(crate) fn number(n: i64) -> Type {
        Type { number: i32::try_from(n).ok(), ..Type::FIXNUM }
    }

    /// Settles on the one way to write a type, given its sites in order.
    fn new(mut kinds: Kinds, mut vague: Kinds, number: Option<i32>, sites: &[Site]) -> Type {
        let mut kept = [Site(0); MOST_SITES];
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
        let mut sites: smallvec::SmallVec<[Site; 2 * MOST_SITES]> = self.listed().into();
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
        let mut sites: smallvec::SmallVec<[Site; 2 * MOST_SITES]> = self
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
        let mut sites: smallvec::SmallVec<[Site; MOST_SITES]> = self.listed().into();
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
