"""Items in left-to-right order, searchable by key.

The General Scheme wants the leftmost interval among those that nearly tie for the
least key. A heap would have to visit every tie, and ties are the rule on plateaus
and near a minimum; a B-tree that stores minima finds it in logarithmic time.
"""

cimport cython
from libc.math cimport INFINITY


cdef inline double least_key(const Branch* branch) noexcept nogil:
    # Four independent chains, so that the comparisons overlap.
    cdef const double* keys = &branch.keys[0]
    cdef double a = keys[0], b = keys[1], c = keys[2], d = keys[3]
    cdef int i
    for i in range(1, FANOUT // 4):
        a, b = min(a, keys[4 * i]), min(b, keys[4 * i + 1])
        c, d = min(c, keys[4 * i + 2]), min(d, keys[4 * i + 3])
    return min(min(a, b), min(c, d))


cdef inline int slot_of(const Branch* leaf, int item) noexcept nogil:
    cdef int slot = 0
    while leaf.children[slot] != item:
        slot += 1
    return slot


@cython.final
cdef class KeySequence:
    def __cinit__(self):
        self.clear()

    cdef int clear(self) except -1 nogil:
        self.branches.clear()
        self.root = self._add_branch(True)
        self.leaf_of.resize(1)
        self._insert(self.root, 0, 0, INFINITY)
        return 0

    cdef double least(self) noexcept nogil:
        return least_key(&self.branches[self.root])

    cdef int first_at_most(self, double threshold) noexcept nogil:
        cdef const Branch* branch = &self.branches[self.root]
        cdef int slot
        while True:
            slot = 0
            while branch.keys[slot] > threshold:
                slot += 1
            if branch.is_leaf:
                return branch.children[slot]
            branch = &self.branches[branch.children[slot]]

    cdef void set_key(self, int item, double key) noexcept nogil:
        cdef Branch* leaf = &self.branches[self.leaf_of[item]]
        leaf.keys[slot_of(leaf, item)] = key
        self._propagate(self.leaf_of[item])

    cdef int split(
        self, int item, double key, int new_item, double new_key
    ) except -1 nogil:
        while <Py_ssize_t>self.leaf_of.size() <= new_item:
            self.leaf_of.push_back(-1)
        if self.branches[self.leaf_of[item]].size == FANOUT:
            self._halve(self.leaf_of[item])
        cdef int leaf = self.leaf_of[item]
        cdef int slot = slot_of(&self.branches[leaf], item)
        self.branches[leaf].keys[slot] = key
        self._insert(leaf, slot + 1, new_item, new_key)
        self._propagate(leaf)
        return 0

    cdef void set_all(self, const double* keys) noexcept nogil:
        self._reload(self.root, keys)

    cdef int _add_branch(self, bint is_leaf) except -1 nogil:
        cdef Branch branch
        cdef int slot
        for slot in range(FANOUT):
            branch.keys[slot] = INFINITY
            branch.children[slot] = -1
        branch.size, branch.parent, branch.slot, branch.is_leaf = 0, -1, 0, is_leaf
        self.branches.push_back(branch)
        return self.branches.size() - 1

    cdef int _halve(self, int branch) except -1 nogil:
        """Move the right half of a full branch to a new sibling."""
        if branch == self.root:
            self.root = self._add_branch(False)
            self._insert(self.root, 0, branch, INFINITY)
        elif self.branches[self.branches[branch].parent].size == FANOUT:
            self._halve(self.branches[branch].parent)
        cdef int sibling = self._add_branch(self.branches[branch].is_leaf)
        cdef Branch* full = &self.branches[branch]
        cdef int slot
        full.size = FANOUT // 2
        for slot in range(full.size, FANOUT):
            self._insert(
                sibling, slot - full.size, full.children[slot], full.keys[slot]
            )
            full.keys[slot] = INFINITY
        self.branches[full.parent].keys[full.slot] = least_key(full)
        self._insert(
            full.parent, full.slot + 1, sibling, least_key(&self.branches[sibling])
        )
        return 0

    cdef void _insert(self, int branch, int slot, int child, double key) noexcept nogil:
        """Insert a child into a branch that has room."""
        cdef Branch* node = &self.branches[branch]
        cdef int i
        for i in range(node.size, slot, -1):
            node.keys[i], node.children[i] = node.keys[i - 1], node.children[i - 1]
            if not node.is_leaf:
                self._link(branch, i)
        node.keys[slot], node.children[slot] = key, child
        node.size += 1
        self._link(branch, slot)

    cdef void _link(self, int branch, int slot) noexcept nogil:
        cdef int child = self.branches[branch].children[slot]
        if self.branches[branch].is_leaf:
            self.leaf_of[child] = branch
        else:
            self.branches[child].parent, self.branches[child].slot = branch, slot

    cdef void _propagate(self, int branch) noexcept nogil:
        cdef Branch* node = &self.branches[branch]
        cdef Branch* parent
        cdef double least
        while node.parent >= 0:
            least, parent = least_key(node), &self.branches[node.parent]
            if parent.keys[node.slot] == least:
                return
            parent.keys[node.slot] = least
            node = parent

    cdef double _reload(self, int branch, const double* keys) noexcept nogil:
        cdef Branch* node = &self.branches[branch]
        cdef int slot
        for slot in range(node.size):
            if node.is_leaf:
                node.keys[slot] = keys[node.children[slot]]
            else:
                node.keys[slot] = self._reload(node.children[slot], keys)
        return least_key(node)
