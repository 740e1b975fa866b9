;;; What R6RS adds to R7RS. `library.scm` says how these are written.

(returns boolean (x) real-valued? rational-valued? integer-valued? hashtable-mutable? char-title-case? fixnum? flonum?)
(returns number (x) equal-hash symbol-hash)
(returns character (character) char-titlecase)
(returns string (string) string-titlecase)
(returns (several number number) (number number) div-and-mod div0-and-mod0)
(define (assertion-violation xs ...) (error xs ...))

(define (remq x list) (delete x list))
(define (assp test list) (begin (maybe (call test (car (elements list)))) (either #f (elements list))))

(define (list-sort less list) (sort list less))
(define (vector-sort less v:vector) (begin (sorted? v less) (vector-copy v)))
(define (vector-sort! less v:vector) (do-maybe (sorted? v less)))

(returns (make-hash-table) ([number]) make-eq-hashtable make-eqv-hashtable)
(returns unspecified (table [number]) hashtable-clear!)
(define (make-hashtable hash same size ...) (make-hash-table same hash))
(define (hashtable-keys table) (vector-of (get key table)))
(define (hashtable-entries table) (several (hashtable-keys table) (vector-of (get value table))))
(define (hashtable-hash-function table) (either #f (hash-table-hash-function table)))
