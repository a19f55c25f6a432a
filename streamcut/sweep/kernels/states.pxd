# What a rule may make of a state, and states that hold a byte for each slot of the frontier.

cdef enum:
    FAILS = -2
    WORKS = -1
    OPEN = 0
    COUNTED = 1     # open, and the cut has gained a component

cdef inline int byte_at(unsigned long long* state, int slot) noexcept nogil:
    return (state[slot >> 3] >> (8 * (slot & 7))) & 0xFF

cdef inline void xor_byte(unsigned long long* state, int slot, unsigned long long value) noexcept nogil:
    state[slot >> 3] ^= value << (8 * (slot & 7))

cdef inline unsigned long long each_byte(unsigned long long value) noexcept nogil:
    return value * 0x0101010101010101ULL

cdef inline unsigned long long bytes_equal(unsigned long long word, int value) noexcept nogil:
    # 1 in each byte that holds the value, 0 in the others.
    word ^= each_byte(value)
    return (~(((word & each_byte(0x7F)) + each_byte(0x7F)) | word) >> 7) & each_byte(1)

cdef inline void relabel(unsigned long long* state, int words, int old, int new) noexcept nogil:
    cdef int index
    for index in range(words):
        state[index] ^= bytes_equal(state[index], old) * (old ^ new)
