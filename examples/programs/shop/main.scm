(import (scheme base) (scheme write) (prefix (shop cart) cart:) (shop rules))

(define-rules discounts
  ((total) (> total 100) => (lambda (price) (* price 9/10)))
  ((total) else => values))

(define cart (cart:add (cart:add cart:empty 80) 40))
(display (cart:checkout cart discounts))
