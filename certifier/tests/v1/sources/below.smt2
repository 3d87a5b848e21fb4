; One side per file: the constants that both files declare are shared.
(declare-const x Int)
(declare-const y Int)
(assert (and (<= x 3) (<= y x)))
