; Some x is no multiple of 3, and is above all that are less than it by 2.
(declare-const x Int)
(assert (forall ((k Int)) (distinct x (* 3 k))))
(assert (forall ((y Int)) (or (> y (- x 2)) (exists ((z Int)) (< y z x)))))
(check-sat)
