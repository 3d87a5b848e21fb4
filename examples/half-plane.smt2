; Over N this misses only three points. Over Z its edge is an endless diagonal.
; Try: sepcert decompose half-plane.smt2 => not decomposable
; Try: sepcert decompose half-plane.smt2 --over nat => decomposable
; Try: sepcert empty half-plane.smt2 => nonempty
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (>= (+ x y) 2))
