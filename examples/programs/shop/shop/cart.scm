(define empty '())
(define (add cart price) (cons price cart))

(define (checkout cart choose)
  (let ((total (fold (lambda (price sum) (+ price sum)) 0 cart)))
    ((choose total) total)))
