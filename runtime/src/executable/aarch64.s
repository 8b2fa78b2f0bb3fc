// The routines that stubs.rs lists, for AArch64. Names in braces are its operands.

.macro locate_process register
    adrp \register, {process}
    add \register, \register, :lo12:{process}
.endm

// Notes where compiled code has stopped, and goes over to the system stack. Leaves the address of
// the process in x19, where calls keep it, and destroys x17.
.macro leave_program
    locate_process x19
    mov x17, sp
    str x17, [x19, {stack_pointer}]
    str x30, [x19, {return_address}]
    str x28, [x19, {allocation_pointer}]
    ldr x17, [x19, {system_stack}]
    mov sp, x17
.endm

// Undoes leave_program, up to the ret.
.macro resume_program
    ldr x28, [x19, {allocation_pointer}]
    ldr x30, [x19, {return_address}]
    ldr x17, [x19, {stack_pointer}]
    mov sp, x17
.endm

// Stores or loads each integer register that compiled code may have in use, at x17 by its number.
.macro each_register operation
    .irp number, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,18,19,20,21,22,23,24,25,26,27,29
    \operation x\number, [x17, {registers} + 8 * \number]
    .endr
.endm

// Stores or loads each float register that a call may destroy, on the stack.
.macro each_float operation
    .irp number, 0,1,2,3,4,5,6,7,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    \operation d\number, [sp, 8 * \number]
    .endr
.endm

// Stores or loads the registers that Rust expects a call to keep, on the stack.
.macro each_preserved operation
    \operation x29, x30, [sp]
    \operation x19, x20, [sp, 16]
    \operation x21, x22, [sp, 32]
    \operation x23, x24, [sp, 48]
    \operation x25, x26, [sp, 64]
    \operation x27, x28, [sp, 80]
    \operation d8, d9, [sp, 96]
    \operation d10, d11, [sp, 112]
    \operation d12, d13, [sp, 128]
    \operation d14, d15, [sp, 144]
.endm

routine _start
    mov x29, 0
    mov x30, 0
    mov x0, sp
    bl {main}
endroutine _start

routine exprsc_enter
    .cfi_sections .debug_frame
    .cfi_startproc
    .cfi_undefined x30 // a backtrace of the program ends here
    sub sp, sp, 160
    each_preserved stp
    locate_process x17
    sub x16, sp, {foreign_arguments}
    str x16, [x17, {system_stack}]
    ldr x28, [x17, {allocation_pointer}]
    mov sp, x1
    mov x29, 0
    blr x0
.Lprogram_end:
    locate_process x17
    str x28, [x17, {allocation_pointer}]
    ldr x16, [x17, {system_stack}]
    add sp, x16, {foreign_arguments}
    each_preserved ldp
    add sp, sp, 160
    ret
    .cfi_endproc
endroutine exprsc_enter

routine exprsc_collect
    locate_process x17
    each_register str
    add x28, x28, x16 // takes back the allocation that failed
    leave_program
    sub sp, sp, 8 * 32
    each_float str
    mov x0, x16
    bl {collect}
    each_float ldr
    resume_program
    mov x17, x19
    each_register ldr
    ret
endroutine exprsc_collect

routine exprsc_call_service
    leave_program
    blr x16
    resume_program
    ret
endroutine exprsc_call_service

routine exprsc_uncaught_error
    .cfi_startproc
    b exprsc_call_service
    .cfi_endproc
endroutine exprsc_uncaught_error

routine exprsc_call_foreign
    .cfi_startproc
    mov x19, sp
    .cfi_def_cfa_register x19
    mov x20, x30
    .cfi_register x30, x20
    locate_process x17
    ldr x17, [x17, {system_stack}]
    mov sp, x17
__morestack: // gdb follows a backtrace to another stack only through a function of this name
    blr x16
    mov sp, x19
    ret x20
    .cfi_endproc
endroutine __morestack
endroutine exprsc_call_foreign

routine exprsc_remember
    locate_process x17
    ldr x17, [x17, {nursery_end}]
    cmp x16, x17
    b.hs 2f
    locate_process x17
    ldr x17, [x17, {nursery_start}]
    cmp x16, x17
    b.lo 4f
    ret
4:  locate_process x17
    mov x16, {statics_written} // too far for the offset of a byte store
    add x17, x17, x16
    mov w16, 1
    strb w16, [x17]
    ret
2:  stp x0, x1, [sp, -16]!
    lsr x0, x16, 3 // the slot's bit, as lsl takes it modulo 64
    mov x1, 1
    lsl x0, x1, x0
    locate_process x17
    ldr x1, [x17, {card_origin}]
    lsr x16, x16, {card_shift}
    add x16, x1, x16, lsl 3
    ldr x1, [x16]
    orr x0, x0, x1
    str x0, [x16]
    cbnz x1, 3f
    ldr x1, [x17, {card_list_end}]
    str x16, [x1], 8
    str x1, [x17, {card_list_end}]
3:  ldp x0, x1, [sp], 16
    ret
endroutine exprsc_remember

routine exprsc_return_barrier
    locate_process x17
    ldr x16, [x17, {displaced_end}]
    ldr x30, [x16, -8]!
    str x16, [x17, {displaced_end}]
    br x30
endroutine exprsc_return_barrier

routine exprsc_signal_return
    mov x8, 139 // rt_sigreturn
    svc 0
endroutine exprsc_signal_return
