; The recursive function `sum(n) = if n <= 0 then 0 else n + sum(n - 1)` never returns less than its argument.
; Try: sepcert invariant sum.smt2 => safe
(set-logic HORN)
(declare-fun sum (Int Int) Bool)
(assert (forall ((n Int)) (=> (<= n 0) (sum n 0))))
(assert (forall ((n Int) (r Int)) (=> (and (> n 0) (sum (- n 1) r)) (sum n (+ n r)))))
(assert (forall ((n Int) (r Int)) (=> (and (sum n r) (< r n)) false)))
(check-sat)
(get-model)
