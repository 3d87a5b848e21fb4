; The other side of below.smt2.
(declare-const x Int)
(declare-const y Int)
(assert (> (+ x y) 6))
