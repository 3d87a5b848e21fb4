; Over N this misses only three points. Over Z its edge is an endless diagonal.
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (>= (+ x y) 2))
