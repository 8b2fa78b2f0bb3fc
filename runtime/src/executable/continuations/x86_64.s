// The routines for continuations that stubs.rs lists, for x86-64.

// Moves every frame on the stack to the heap, and leaves the newest in r14 and the oldest in rbp.
// If it meets a barrier, a map that is not at hand or the end of the nursery, it has changed
// nothing, and leaves the work to the service.
//
// Both cursors step with the copy, whose branches are predicted, so they do not wait for the map.
.macro move_frames
    mov rsi, rsp // at the address where a frame goes on
    mov r8, r15
    lea rbx, [rip + {process} + {recent_maps}]
    lea rbp, [rip + {process} + {registers} - {caller}] // a place for the link to the newest
1:  mov rdx, [rsi]
    mov ecx, edx
    and ecx, {recent_mask}
    cmp rdx, [rbx + 4 * rcx]
    jne exprsc_call_service
    mov r12, [rbx + 4 * rcx + 8]
    mov ecx, [r12] // the frame's size in words
    lea r10, [8 * rcx + 8 * 3]
    add r10, [rip + {process} + {limit}]
    cmp r8, r10
    jb exprsc_call_service
    lea r10, [rsi + 8 * rcx]
2:  .irp word, 1, 2, 3, 4, 5, 6
    cmp ecx, \word
    jb 3f
    mov r9, [r10 + 8 - 8 * \word]
    sub r8, 8
    mov [r8], r9
    add rsi, 8
    .endr
    sub ecx, 6
    sub r10, 8 * 6
    jmp 2b
3:  sub r8, 8 * 3
    add rsi, 8
    lea r9, [r8 - ({header})]
    mov [rbp + {caller}], r9
    mov rbp, r9
    shl r12, {map_shift}
    or r12, {continuation_byte}
    mov [rbp + {header}], r12
    mov [rbp + {resume}], rdx
    lea rcx, [rsi + 8]
    cmp rcx, [rip + {process} + {stack_base}]
    jne 1b
    mov rcx, [rip + {process} + {callers}]
    mov [rbp + {caller}], rcx
    mov r14, [rip + {process} + {registers}]
    mov r15, r8
.endm

routine exprsc_call_capture
    move_frames
    mov rax, r14
    cmp r14, rbp
    jne .Lresume
    ret // a lone frame is already where resuming would put it
endroutine exprsc_call_capture

routine exprsc_call_switch
    move_frames
    xchg rax, r14
    jmp .Lresume
endroutine exprsc_call_switch

routine exprsc_resume
    mov r15, [rip + {process} + {allocation_pointer}]
    mov rax, rdi
    mov rdi, rsi
    jmp exprsc_call_throw
endroutine exprsc_resume

// From .Lresume on, r14 holds the continuation, and the registers for results are left alone.
routine exprsc_call_throw
    mov r14, rax
    mov rax, rdi
    mov r11, [rip + {process} + {displaced_start}]
    mov [rip + {process} + {displaced_end}], r11
.Lresume:
    mov rsp, [rip + {process} + {stack_base}]
2:  call 3f
    mov r14, [rip + {process} + {callers}]
    cmp r14, {no_caller}
    jne 2b
    jmp .Lprogram_end
3:  mov r11, [r14 + {caller}]
    mov [rip + {process} + {callers}], r11
    mov r11, [r14 + {header}]
    shr r11, {map_shift}
    mov r11d, [r11] // the frame's size in words
4:  .irp word, 1, 2, 3, 4, 5, 6
    cmp r11d, \word
    jb 5f
    push qword ptr [r14 + 8 * r11 + {slots} - 8 * \word]
    .endr
    sub r11d, 6
    jmp 4b
5:  jmp [r14 + {resume}]
endroutine exprsc_call_throw
