; Definitions, a Boolean, a quantifier and a numeral wider than 128 bits.
(declare-const x Int)
(declare-const p Bool)
(define-fun wide () Int 1000000000000000000000000000000000000000000)
(assert (exists ((k Int)) (= (ite p (abs x) (* 2 (div x 3))) (+ (* 2 k) 1))))
(assert (= x (* 2 wide)))
