; A program's path: i = 0; i += 2 * n; i += 4; assert i != 7.
; Try: sepcert separate trace.smt2 => separable
(set-option :produce-interpolants true)
(set-logic QF_LIA)
(declare-const i0 Int)
(declare-const i1 Int)
(declare-const i2 Int)
(declare-const n Int)
(assert (! (= i0 0) :named start))
(assert (! (= i1 (+ i0 (* 2 n))) :named loop))
(assert (! (= i2 (+ i1 4)) :named step))
(assert (! (= i2 7) :named failure))
(check-sat)
(get-interpolants start loop step failure)
