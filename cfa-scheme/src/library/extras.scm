;;; What many Schemes have without an import, and the reports lack. `library.scm` says how these are written.

(returns number add1 sub1 1+ 1- -1+ random runtime div mod div0 mod0 arithmetic-shift
  bitwise-and bitwise-ior bitwise-or bitwise-xor bitwise-not bitwise-arithmetic-shift
  bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right ->fl fl+ fl- fl* fl/ flabs flsqrt flsin flcos
  fltan flatan flexp fllog fx+ fx- fx* fxquotient fxremainder)
(returns symbol gensym)
(returns unspecified void printf pp pretty-print flush-output)
(define (atom? x) (not (is pair x)))
(returns boolean box? fl= fl< fl> fl<= fl>= fl=? fl<? fl>? fl<=? fl>=? fx= fx< fx> fx<= fx>= fx=? fx<? fx>?
  fx<=? fx>=? stream-null? stream-pair?)
(returns (list-of number) iota)
(define (box x) (make box x))
(define (unbox b) (get contents b))
(define (set-box! b x) (begin (put contents b x) unspecified))
(define (time x) x)
(define (assert x message ...) (either x unspecified))
(define (last-pair list) (tails list))
(define (cons* xs ... last) (list-onto xs last))
(define (filter keep list) (begin (maybe (call keep (elements list))) (list-onto (elements list) (tails list))))
(define (memp found list) (begin (maybe (call found (elements list))) (either #f (tails list))))
(define (andmap f lists ...) (either boolean (call f (elements lists) ...)))
(alias andmap ormap)
(define (fold-left f first lists ...)
  (let ((sum (cell first))) (maybe (store sum (call f (load sum) (elements lists) ...))) (load sum)))
(define (fold-right f first lists ...)
  (let ((sum (cell first))) (maybe (store sum (call f (elements lists) ... (load sum)))) (load sum)))
(define (stream-car s) (get car s))
(define (stream-cdr s) (call (get thunk (get cdr s))))
(define (%cons-stream a thunk) (make pair a (make promise thunk)))
