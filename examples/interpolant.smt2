; An even number is not an odd one. The witnesses `a` and `b` are each local to one side.
; Try: sepcert separate interpolant.smt2 => separable
(set-option :produce-interpolants true)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const a Int)
(declare-const b Int)
(assert (! (= x (* 2 a)) :named even))
(assert (! (= x (+ (* 2 b) 1)) :named odd))
(check-sat)
(get-interpolants even odd)
