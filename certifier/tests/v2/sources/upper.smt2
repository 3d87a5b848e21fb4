; Not every integer is even.
(declare-const x Int)
(assert (forall ((y Int)) (exists ((k Int)) (= (+ x y) (* 2 k)))))
(check-sat)
