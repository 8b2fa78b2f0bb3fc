// The routines for continuations that stubs.rs lists, for AArch64.

// Moves every frame on the stack to the heap, and leaves the newest in x20 and the oldest in x8.
// If it meets a barrier, a map that is not at hand or the end of the nursery, it has changed
// nothing, and leaves the work to the service.
.macro move_frames
    locate_process x17
    mov x2, sp // at the lowest word of a frame
    mov x3, x30 // where that frame goes on
    mov x4, x28
    ldr x5, [x17, {limit}]
    ldr x6, [x17, {stack_base}]
    mov x7, {recent_maps}
    add x7, x17, x7
    mov x8, {registers} - {caller} // a place for the link to the newest
    add x8, x17, x8
1:  and x9, x3, {recent_mask}
    add x9, x7, x9, lsl 2
    ldp x10, x11, [x9]
    cmp x10, x3
    b.ne .Lleave_to_service
    ldr w12, [x11] // the frame's size in words, which is odd
    add x9, x12, 3
    sub x4, x4, x9, lsl 3
    cmp x4, x5
    b.lo .Lleave_to_service
    sub x9, x4, {header}
    stur x9, [x8, {caller}]
    mov x8, x9
    mov x9, {continuation_byte}
    orr x9, x9, x11, lsl {map_shift}
    stur x9, [x8, {header}]
    stur x3, [x8, {resume}]
    add x13, x8, {slots}
    b 3f
2:  stp x9, x3, [x13], 16
3:  ldp x9, x3, [x2], 16 // the last pair ends with the return address
    subs x12, x12, 2
    b.hs 2b
    str x9, [x13]
    cmp x2, x6
    b.ne 1b
    ldr x9, [x17, {callers}]
    stur x9, [x8, {caller}]
    ldr x20, [x17, {registers}]
    mov x28, x4
.endm

routine exprsc_call_capture
    move_frames
    mov x0, x20
    cmp x20, x8
    b.ne .Lresume
    ret // a lone frame is already where resuming would put it
.Lleave_to_service:
    b exprsc_call_service
endroutine exprsc_call_capture

routine exprsc_call_switch
    move_frames
    mov x9, x20
    mov x20, x0
    mov x0, x9
    b .Lresume
endroutine exprsc_call_switch

routine exprsc_resume
    locate_process x17
    ldr x28, [x17, {allocation_pointer}]
    b exprsc_call_throw
endroutine exprsc_resume

// From .Lresume on, x20 holds the continuation, and the registers for results are left alone.
routine exprsc_call_throw
    mov x20, x0
    mov x0, x1
    locate_process x17
    ldr x16, [x17, {displaced_start}]
    str x16, [x17, {displaced_end}]
.Lresume:
    ldr x16, [x17, {stack_base}]
    mov sp, x16
2:  bl 3f
    locate_process x17
    ldr x20, [x17, {callers}]
    cmp x20, {no_caller}
    b.ne 2b
    b .Lprogram_end
3:  stp xzr, x30, [sp, -16]!
    mov x29, sp
    ldur x16, [x20, {caller}]
    str x16, [x17, {callers}]
    ldur x16, [x20, {header}]
    lsr x16, x16, {map_shift}
    ldr w16, [x16] // the frame's size in words
    sub x16, x16, 1 // without the saved x29, which has no caller to point to
    add x17, x20, {slots}
    add x17, x17, x16, lsl 3
    cbz x16, 5f
4:  ldp x21, x22, [x17, -16]!
    stp x21, x22, [sp, -16]!
    subs x16, x16, 2
    b.ne 4b
5:  ldur x16, [x20, {resume}]
    br x16
endroutine exprsc_call_throw
