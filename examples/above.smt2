; The other side of below.smt2.
; Try: sepcert separate above.smt2 below.smt2 => separable
(declare-const x Int)
(declare-const y Int)
(assert (> (+ x y) 6))
