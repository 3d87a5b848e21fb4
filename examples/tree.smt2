; Two calls return even numbers, and the caller finds their sum odd.
; Try: sepcert separate tree.smt2 => separable
(set-option :produce-interpolants true)
(set-logic QF_LIA)
(declare-const first Int)
(declare-const second Int)
(declare-const failed Bool)
(assert (! (and (= (mod first 2) 0) (not failed)) :named one))
(assert (! (= (mod second 4) 2) :named two))
(assert (! (or failed (= (mod (+ first second) 2) 1)) :named caller))
(check-sat)
(get-interpolants one (two) caller)
