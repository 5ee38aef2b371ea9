"""The loops of portable_kernels.py in assembler, for the Cortex-M of a Pico or a Pico 2.

Viper keeps only three values in registers, which makes them two to five times as slow. The tests run
this machine code beside the portable one. Each function gets its arguments in r0 to r3, a buffer as its
address, and returns r0. MicroPython saves r4 to r7 for it.
"""
# Instructions and registers are not names of Python, and MicroPython allows no annotations on them.
# mypy: ignore-errors
# ruff: noqa: F821


@micropython.asm_thumb
def scan(r0, r1, r2, r3):  # cells, gates, out, end
    # r0   the cell to write          r2 to r5  the pages of the four inputs    r8  the truth table
    # r1   the next byte to read      r6, r7    scratch                         r9  the inputs of each gate
    # r10  the group's last cell      r12       cell 0                          lr  the channel's last cell
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    push({r4, r5, r6})
    mov(r12, r0)
    add(r3, r0, r3)
    sub(r3, 1)
    mov(lr, r3)
    add(r0, r0, r2)
    mov(r2, r12)
    mov(r3, r12)
    mov(r4, r12)
    mov(r5, r12)
    b(MORE)

    label(GROUP)  # r7 is cell 0. Each shift of the head brings its next flag into the carry.
    ldrb(r6, [r1, 0])
    add(r1, 1)

    lsr(r6, r6, 1)
    bcc(SECOND)
    ldrb(r2, [r1, 0])
    add(r1, 1)
    lsl(r2, r2, 8)
    add(r2, r2, r7)

    label(SECOND)
    lsr(r6, r6, 1)
    bcc(THIRD)
    ldrb(r3, [r1, 0])
    add(r1, 1)
    lsl(r3, r3, 8)
    add(r3, r3, r7)

    label(THIRD)
    lsr(r6, r6, 1)
    bcc(FOURTH)
    ldrb(r4, [r1, 0])
    add(r1, 1)
    lsl(r4, r4, 8)
    add(r4, r4, r7)

    label(FOURTH)
    lsr(r6, r6, 1)
    bcc(COUNT)
    ldrb(r5, [r1, 0])
    add(r1, 1)
    lsl(r5, r5, 8)
    add(r5, r5, r7)

    label(COUNT)
    lsr(r7, r6, 1)
    add(r7, r7, r0)
    mov(r10, r7)
    lsr(r6, r6, 1)
    bcc(LIMIT)
    ldrb(r6, [r1, 0])
    ldrb(r7, [r1, 1])
    lsl(r7, r7, 8)
    orr(r7, r6)
    mov(r8, r7)
    ldrb(r6, [r1, 2])
    mov(r7, 7)
    and_(r7, r6)
    mov(r9, r7)
    add(r1, 3)

    label(LIMIT)  # Whatever the head says, the group ends with the channel's cells.
    mov(r6, r10)
    mov(r7, lr)
    cmp(r6, r7)
    bls(GATE)
    mov(r10, r7)

    label(GATE)
    ldrb(r6, [r1, 3])  # r6 becomes the row of the table, from the fourth input down.
    add(r6, r6, r5)
    ldrb(r6, [r6, 0])

    ldrb(r7, [r1, 2])
    add(r7, r7, r4)
    ldrb(r7, [r7, 0])
    add(r6, r6, r6)
    add(r6, r6, r7)

    ldrb(r7, [r1, 1])
    add(r7, r7, r3)
    ldrb(r7, [r7, 0])
    add(r6, r6, r6)
    add(r6, r6, r7)

    ldrb(r7, [r1, 0])
    add(r7, r7, r2)
    ldrb(r7, [r7, 0])
    add(r6, r6, r6)
    add(r6, r6, r7)

    mov(r7, r8)
    lsr(r7, r6)
    mov(r6, 1)
    and_(r7, r6)
    strb(r7, [r0, 0])  # The only store.

    mov(r7, r9)
    add(r1, r1, r7)
    add(r0, 1)
    mov(r7, r10)
    cmp(r0, r7)
    bls(GATE)

    label(MORE)
    mov(r7, r12)
    mov(r6, lr)
    cmp(r0, r6)
    bls(GROUP)

    pop({r4, r5, r6})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)
    mov(r0, 0)


@micropython.asm_thumb
def copy(r0, r1, r2, r3):  # source, into, count, inversion
    b(MORE)
    label(CELL)
    ldrb(r4, [r0, 0])
    eor(r4, r3)
    strb(r4, [r1, 0])
    add(r0, 1)
    add(r1, 1)
    label(MORE)
    sub(r2, 1)
    bpl(CELL)
    mov(r0, 0)


@micropython.asm_thumb
def gather(r0, r1, r2, r3):  # cells, sources, count, into
    add(r2, r3, r2)
    b(MORE)
    label(CELL)
    ldrh(r4, [r1, 0])
    add(r4, r4, r0)
    ldrb(r4, [r4, 0])
    strb(r4, [r3, 0])
    add(r1, 2)
    add(r3, 1)
    label(MORE)
    cmp(r3, r2)
    bcc(CELL)
    mov(r0, 0)


@micropython.asm_thumb
def unlike(r0, r1, r2, r3):  # one, another, count, pattern
    mov(r6, 0)
    b(MORE)
    label(WORD)
    ldr(r4, [r0, 0])
    ldr(r5, [r1, 0])
    eor(r4, r5)
    eor(r4, r3)
    orr(r6, r4)
    add(r0, 4)
    add(r1, 4)
    label(MORE)
    sub(r2, 1)
    bpl(WORD)
    mov(r0, 0)
    cmp(r6, 1)  # This sets the carry unless r6 is 0.
    adc(r0, r0)


@micropython.asm_thumb
def checksum(r0, r1, r2, r3):  # words, at, total, end
    add(r3, r3, r3)
    add(r3, r3, r0)
    add(r1, r1, r1)
    add(r1, r1, r0)
    mov(r4, 33)
    b(MORE)
    label(WORD)
    ldrh(r5, [r1, 0])
    mul(r2, r4)
    add(r2, r2, r5)
    add(r1, 2)
    label(MORE)
    cmp(r1, r3)
    bcc(WORD)
    lsl(r2, r2, 8)
    lsr(r0, r2, 8)
