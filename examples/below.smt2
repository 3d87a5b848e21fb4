; One side per file: the constants that both files declare are shared.
; Try: sepcert separate below.smt2 above.smt2 => separable
(declare-const x Int)
(declare-const y Int)
(assert (and (<= x 3) (<= y x)))
