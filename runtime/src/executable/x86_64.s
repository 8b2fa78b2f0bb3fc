// The routines that stubs.rs lists, for x86-64. Names in braces are its operands.

// Notes where compiled code has stopped, and goes over to the system stack. Destroys rbx.
.macro leave_program
    pop rbx
    mov [rip + {process} + {return_address}], rbx
    mov [rip + {process} + {stack_pointer}], rsp
    mov [rip + {process} + {allocation_pointer}], r15
    mov rsp, [rip + {process} + {system_stack}]
.endm

// Undoes leave_program, up to the ret. The return address is still where the call put it.
.macro resume_program
    mov r15, [rip + {process} + {allocation_pointer}]
    mov rsp, [rip + {process} + {stack_pointer}]
    sub rsp, 8
.endm

// Applies an operation to each register that compiled code may have in use, with its number.
.macro each_register operation
    \operation rax, 0
    \operation rcx, 1
    \operation rdx, 2
    \operation rbx, 3
    \operation rbp, 5
    \operation rsi, 6
    \operation rdi, 7
    .irp number, 8, 9, 10, 12, 13, 14
    \operation r\number, \number
    .endr
.endm

.macro save register, number
    mov [rip + {process} + {registers} + 8 * \number], \register
.endm

.macro restore register, number
    mov \register, [rip + {process} + {registers} + 8 * \number]
.endm

routine _start
    xor ebp, ebp
    mov rdi, rsp
    and rsp, -16
    call {main}
endroutine _start

routine exprsc_enter
    .cfi_sections .debug_frame
    .cfi_startproc
    .cfi_undefined rip // a backtrace of the program ends here
    .irp register, rbx, rbp, r12, r13, r14, r15, rax // the last aligns the stack
    push \register
    .endr
    sub rsp, {foreign_arguments}
    mov [rip + {process} + {system_stack}], rsp
    mov r15, [rip + {process} + {allocation_pointer}]
    mov rsp, rsi
    call rdi
.Lprogram_end:
    mov [rip + {process} + {allocation_pointer}], r15
    mov rsp, [rip + {process} + {system_stack}]
    add rsp, {foreign_arguments}
    .irp register, rcx, r15, r14, r13, r12, rbp, rbx
    pop \register
    .endr
    ret
    .cfi_endproc
endroutine exprsc_enter

routine exprsc_collect
    each_register save
    add r15, r11 // takes back the allocation that failed
    leave_program
    sub rsp, 8 * 16
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd [rsp + 8 * \number], xmm\number
    .endr
    mov rdi, r11
    call {collect}
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd xmm\number, [rsp + 8 * \number]
    .endr
    each_register restore
    resume_program
    ret
endroutine exprsc_collect

routine exprsc_call_service
    leave_program
    mov rcx, rdx
    mov rdx, rsi
    mov rsi, rdi
    mov rdi, rax
    call r11
    resume_program
    ret
endroutine exprsc_call_service

routine exprsc_uncaught_error
    .cfi_startproc
    jmp exprsc_call_service
    .cfi_endproc
endroutine exprsc_uncaught_error

routine exprsc_call_foreign
    .cfi_startproc
    mov rbx, rsp
    .cfi_def_cfa_register rbx
    mov rsp, [rip + {process} + {system_stack}]
__morestack: // gdb follows a backtrace to another stack only through a function of this name
    call r11
    mov rsp, rbx
    .cfi_def_cfa_register rsp
    ret
    .cfi_endproc
endroutine __morestack
endroutine exprsc_call_foreign

routine exprsc_remember
    cmp r11, [rip + {process} + {nursery_end}]
    jae 2f
    cmp r11, [rip + {process} + {nursery_start}]
    jb 5f
    ret
5:  mov byte ptr [rip + {process} + {statics_written}], 1
    ret
2:  push rax
    push rcx
    mov ecx, r11d
    shr ecx, 3 // the slot's bit, as bts takes it modulo 64
    shr r11, {card_shift}
    mov rax, [rip + {process} + {card_origin}]
    lea r11, [rax + 8 * r11]
    mov rax, [r11]
    test rax, rax
    jz 4f
3:  bts rax, rcx
    mov [r11], rax
    pop rcx
    pop rax
    ret
4:  mov rax, [rip + {process} + {card_list_end}]
    mov [rax], r11
    add rax, 8
    mov [rip + {process} + {card_list_end}], rax
    xor eax, eax
    jmp 3b
endroutine exprsc_remember

routine exprsc_return_barrier
    mov r11, [rip + {process} + {displaced_end}]
    sub r11, 8
    mov [rip + {process} + {displaced_end}], r11
    jmp [r11]
endroutine exprsc_return_barrier

routine exprsc_signal_return
    mov eax, 15 // rt_sigreturn
    syscall
endroutine exprsc_signal_return
