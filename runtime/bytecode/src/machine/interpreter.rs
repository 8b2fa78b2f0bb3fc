//! The loop that runs steps. [`Code`] says what each does.

use exprsc_runtime::layout::*;
use exprsc_runtime::runner::Runner as _;
use exprsc_runtime::service::Service;
use exprsc_runtime::uniform;
use exprsc_runtime::value::{Failure, flonum, integer};

use super::cursor::Cursor;
use super::objects::{arity, element, header, is_unsigned, lowest_word, product_remainder};
use super::{Machine, Stop};
use crate::load::{START, UNDERFLOW};
use crate::step::{Code, Slot};

impl Machine {
    /// Runs the program to its result.
    ///
    /// # Safety
    ///
    /// It has not run before, and is trusted to give each step values of the kinds that it takes.
    pub(super) unsafe fn interpret(&mut self) -> Result<u64, Stop> {
        let assembly = &self.frames.code.assembly;
        let (lists, limit) = (assembly.lists.as_ptr(), self.stack.floor());
        // SAFETY: the stack is empty, and the rest is as the caller promises.
        unsafe {
            let frame = self.frames.base.sub(1);
            *frame = assembly.address(UNDERFLOW) as u64;
            let mut at = Cursor::new(assembly.address(START), frame);
            loop {
                let step = at.step();
                let [a, b, c, d] = [0, 1, 2, 3].map(|index| move || at.get(step.slots[index]));
                let (k, small) = (|| step.constant, || u32::from(step.small));
                let (x, y) = (|| f64::from_bits(b()), || f64::from_bits(c()));
                let (m, n) = (|| b() as i64, || c() as i64);
                let load = |address: u64| *(address as *const u64);
                // An arm finds the next step last. If it needs this one after that, the two take
                // separate registers, and LLVM then has all arms share one indirect jump.
                at = match step.code {
                    Code::Move => at.define(b()),
                    Code::MoveJump => {
                        at.set(step.slots[0], b());
                        at.jump()
                    }
                    Code::MoveTwo => {
                        at.set(step.slots[0], b());
                        at.set(step.slots[2], d());
                        at.next()
                    }
                    Code::MoveTwoJump => {
                        at.set(step.slots[0], b());
                        at.set(step.slots[2], d());
                        at.jump()
                    }
                    Code::Constant => at.define(k()),
                    Code::ConstantJump => {
                        at.set(step.slots[0], k());
                        at.jump()
                    }
                    Code::Spread => self.spread(at, &*lists.add(k() as usize)),
                    Code::Fail => at.define(if b() as u8 == ERROR_BYTE as u8 { b() } else { k() }),

                    Code::Add => at.define(b().wrapping_add(c())),
                    Code::AddConstant => at.define(b().wrapping_add(k())),
                    Code::AddConstantJump => {
                        at.set(step.slots[0], b().wrapping_add(k()));
                        at.jump()
                    }
                    Code::Subtract => at.define(b().wrapping_sub(c())),
                    Code::Multiply => at.define(m().wrapping_shr(small()).wrapping_mul(n()) as u64),
                    Code::MultiplyConstant => at.define(b().wrapping_mul(k())),
                    Code::Quotient => at.define(m().wrapping_div(n()).wrapping_shl(small()) as u64),
                    Code::Remainder => at.define(m().wrapping_rem(n()) as u64),
                    Code::ShiftLeft => {
                        at.define(b().wrapping_shl(c().wrapping_shr(small()) as u32))
                    }
                    Code::ShiftRight => {
                        let shifted = m().wrapping_shr(c().wrapping_shr(small()) as u32);
                        at.define(shifted as u64 & u64::MAX.wrapping_shl(small()))
                    }
                    Code::And => at.define(b() & c()),
                    Code::AndConstant => at.define(b() & k()),
                    Code::Or => at.define(b() | c()),
                    Code::ExclusiveOr => at.define(b() ^ c()),
                    Code::UnsignedShiftRight => at.define(b().wrapping_shr(c() as u32)),
                    Code::Rotate => at.define(b().rotate_right(c() as u32)),
                    Code::RotateHalf => at.define((b() as u32).rotate_right(c() as u32).into()),
                    Code::MultiplyHigh => {
                        at.define(((u128::from(b()) * u128::from(c())) >> u64::BITS) as u64)
                    }
                    Code::UnsignedQuotient => at.define(b() / c()),
                    Code::UnsignedRemainder => at.define(b() % c()),
                    Code::ProductRemainder => at.define(product_remainder(b(), c(), d())),
                    Code::FloatAdd => at.define((x() + y()).to_bits()),
                    Code::FloatSubtract => at.define((x() - y()).to_bits()),
                    Code::FloatMultiply => at.define((x() * y()).to_bits()),
                    Code::FloatDivide => at.define((x() / y()).to_bits()),
                    Code::FloatSquareRoot => at.define(x().sqrt().to_bits()),
                    Code::FloatAbsolute => at.define(x().abs().to_bits()),
                    Code::ToFloat => at.define((integer(b()) as f64).to_bits()),
                    Code::Truncate => at.define(fixnum(x() as i64)),
                    Code::ToWord => at.define(integer(b()) as u64),
                    Code::Unbox => at.define(flonum(b()).to_bits()),
                    Code::UnboxUnsigned => at.define(lowest_word(b())),
                    Code::Extract => at.define(b().wrapping_shr(small()) & k()),
                    Code::Embed => at.define(b().wrapping_shl(small()) | k()),

                    Code::Load => at.define(load(b().wrapping_add(k()))),
                    Code::LoadIndexed => at.define(load(b().wrapping_add(c()).wrapping_add(k()))),
                    Code::LoadStatic => at.define(load(k())),
                    Code::LoadCharacter => at.define(character(*element(b(), c()))),
                    Code::LoadByte => at.define(fixnum((*element::<u8>(b(), c())).into())),
                    Code::LoadNumber => {
                        at.define(uniform::read(Element::ALL[small() as usize], b(), c()))
                    }
                    Code::LoadArity => at.define(fixnum(arity(b()).into())),
                    Code::Store => {
                        self.store(b().wrapping_add(k()), a());
                        at.next()
                    }
                    Code::StoreIndexed => {
                        self.store(b().wrapping_add(c()).wrapping_add(k()), a());
                        at.next()
                    }
                    Code::StoreStatic => {
                        self.store(k(), a());
                        at.next()
                    }
                    Code::StoreGlobal => {
                        *(k() as *mut u64) = a();
                        at.next()
                    }
                    Code::StoreCharacter => {
                        *element(b(), c()) = (a() >> PAYLOAD_SHIFT) as u32;
                        at.next()
                    }
                    Code::StoreByte => {
                        *element(b(), c()) = integer(a()) as u8;
                        at.next()
                    }
                    Code::StoreNumber => {
                        uniform::write(Element::ALL[small() as usize], b(), c(), a());
                        at.next()
                    }
                    Code::NewPair => self.make(at, PAIR_TAG, None, &step.slots[..2])?,
                    Code::NewSingle => {
                        self.make(at, small().into(), Some(k()), &step.slots[..1])?
                    }
                    Code::NewFlonum => match self_tagged(a()) {
                        Some(whole) => at.next().define(whole),
                        None => self.make(at, FLONUM_TAG, Some(FLONUM_HEADER), &step.slots[..1])?,
                    },
                    Code::NewUnsigned if a() <= FIXNUM_MAX as u64 => {
                        let small = fixnum(a() as i64);
                        at.next().define(small)
                    }
                    Code::NewUnsigned => {
                        self.make(at, HEADED_TAG, Some(UNSIGNED_HEADER), &step.slots[..1])?
                    }
                    Code::NewObject => {
                        self.make(at, small().into(), Some(k()), &*lists.add(step.target as usize))?
                    }

                    Code::Equal => at.branch(b() == c()),
                    Code::EqualConstant => at.branch(b() == k()),
                    Code::Less => at.branch(m() < n()),
                    Code::LessConstant => at.branch(m() < k() as i64),
                    Code::Below => at.branch(b() < c()),
                    Code::BelowConstant => at.branch(b() < k()),
                    Code::Masked => at.branch(b() & k() == small().into()),
                    Code::Headed => at.branch(header(b()) as u8 == step.small),
                    Code::Instance => at.branch(header(b()) == k()),
                    Code::IsUnsigned => at.branch(is_unsigned(b())),
                    Code::Accepts => at.branch(arity(b()) == k() as u32),
                    Code::SameError => at.branch(Failure::of(b()).code == Failure::of(c()).code),
                    Code::FloatEqual => at.branch(x() == y()),
                    Code::FloatLess => at.branch(x() < y()),
                    Code::FloatAtMost => at.branch(x() <= y()),
                    Code::LoadBelow => {
                        let loaded = load(b().wrapping_add(k()));
                        at.set(step.slots[0], loaded);
                        at.branch(c() < loaded)
                    }
                    Code::LoadTagged => {
                        let loaded = load(b().wrapping_add(k()));
                        at.set(step.slots[0], loaded);
                        at.branch(loaded & TAG_MASK == small().into())
                    }
                    Code::CheckedAdd => at.checked(m().checked_add(n())),
                    Code::CheckedAddConstant => at.checked(m().checked_add(k() as i64)),
                    Code::CheckedSubtract => at.checked(m().checked_sub(n())),
                    Code::CheckedMultiply => at.checked(integer(b()).checked_mul(n())),
                    Code::CheckedMultiplyConstant => at.checked(m().checked_mul(k() as i64)),

                    Code::Jump => at.jump(),
                    Code::Call0 => self.call::<0>(at, limit)?.jump(),
                    Code::Call1 => self.call::<1>(at, limit)?.jump(),
                    Code::Call2 => self.call::<2>(at, limit)?.jump(),
                    Code::Call3 => self.call::<3>(at, limit)?.jump(),
                    Code::Call4 => self.call::<4>(at, limit)?.jump(),
                    Code::TailCall1 => at.receive(at.arguments::<1>()).jump(),
                    Code::TailCall2 => at.receive(at.arguments::<2>()).jump(),
                    Code::TailCall3 => at.receive(at.arguments::<3>()).jump(),
                    Code::TailCall4 => at.receive(at.arguments::<4>()).jump(),
                    Code::CallClosure0 => self.call_closure::<0>(at, limit, a())?,
                    Code::CallClosure1 => self.call_closure::<1>(at, limit, a())?,
                    Code::CallClosure2 => self.call_closure::<2>(at, limit, b())?,
                    Code::CallClosure3 => self.call_closure::<3>(at, limit, c())?,
                    Code::CallClosure4 => self.call_closure::<4>(at, limit, d())?,
                    Code::TailCallClosure0 => at.enter(a()),
                    Code::TailCallClosure1 => at.enter(a()).receive(at.arguments::<1>()),
                    Code::TailCallClosure2 => at.enter(b()).receive(at.arguments::<2>()),
                    Code::TailCallClosure3 => at.enter(c()).receive(at.arguments::<3>()),
                    Code::TailCallClosure4 => at.enter(d()).receive(at.arguments::<4>()),
                    Code::CallService => {
                        let result = self.serve(at)?;
                        self.land(result)
                    }
                    Code::Return => at.leave(a()),
                    Code::ReturnConstant => at.leave(k()),
                    Code::Barrier => at.leave_for(self.frames.pass_barrier(), a()),
                    Code::Underflow if self.frames.callers == FALSE => return Ok(a()),
                    Code::Underflow => {
                        let result = self.resume(self.frames.callers, a());
                        self.land(result)
                    }
                    Code::Unreachable => return Err(self.unreachable(k())),
                    Code::Header | Code::Landing => unreachable!("no step leads here"),
                };
            }
        }
    }

    /// The step of a call, in the callee's frame, with the arguments passed.
    #[inline(always)]
    fn call<const COUNT: usize>(&mut self, at: Cursor, limit: usize) -> Result<Cursor, Stop> {
        let arguments = at.arguments::<COUNT>();
        if at.next_frame() < limit {
            self.deepen_for(at)?;
        }
        Ok(at.push_frame().receive(arguments))
    }

    #[inline(always)]
    unsafe fn call_closure<const COUNT: usize>(
        &mut self,
        at: Cursor,
        limit: usize,
        procedure: u64,
    ) -> Result<Cursor, Stop> {
        // SAFETY: the program has checked the procedure.
        Ok(unsafe { self.call::<COUNT>(at, limit)?.enter(procedure) })
    }

    #[inline(always)]
    fn spread(&mut self, at: Cursor, arguments: &[Slot]) -> Cursor {
        let Slot(first) = at.step().slots[0];
        self.passing.clear();
        self.passing.extend(arguments.iter().map(|&argument| at.get(argument)));
        for (index, &argument) in self.passing.iter().enumerate() {
            at.set(Slot(first.wrapping_sub((index * WORD) as i32)), argument);
        }
        at.next()
    }

    #[inline(never)]
    unsafe fn serve(&mut self, at: Cursor) -> Result<u64, Stop> {
        self.stop_at(at);
        // SAFETY: the program is stopped at a safepoint, and has checked the arguments.
        Ok(unsafe { Service::ALL[at.step().constant as usize].call(self, at.arguments()) }?)
    }

    /// Goes on in the newest frame, whose call has `result`.
    #[inline(always)]
    unsafe fn land(&self, result: u64) -> Cursor {
        // SAFETY: the caller has left the frames at a safepoint.
        unsafe { Cursor::land(self.frames.stack_pointer, self.frames.return_address, result) }
    }

    /// Makes room for the frame of a call below the floor that the stack started with.
    #[cold]
    #[inline(never)]
    fn deepen_for(&mut self, call: Cursor) -> Result<(), Stop> {
        self.stop_at(call);
        while call.next_frame() < self.stack.floor() {
            self.stack.deepen()?;
        }
        Ok(())
    }

    #[cold]
    fn unreachable(&self, message: u64) -> Stop {
        Stop::Unreachable(self.frames.code.assembly.messages[message as usize].clone())
    }
}
