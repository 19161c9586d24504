;; A ray tracer with spheres, planes and triangles in a tree of boxes, shadows, mirrors and glass.
(import (scheme base) (scheme write) (scheme process-context) (scheme inexact))
(include "common/benchmark.scm")

;;; Vectors, which also serve as colours

(define-record-type triple (vec x y z) vec? (x vec-x) (y vec-y) (z vec-z))

(define (vec+ a b) (vec (+ (vec-x a) (vec-x b)) (+ (vec-y a) (vec-y b)) (+ (vec-z a) (vec-z b))))
(define (vec- a b) (vec (- (vec-x a) (vec-x b)) (- (vec-y a) (vec-y b)) (- (vec-z a) (vec-z b))))
(define (vec* a b) (vec (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))
(define (scale k a) (vec (* k (vec-x a)) (* k (vec-y a)) (* k (vec-z a))))
(define (dot a b) (+ (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))
(define (norm a) (sqrt (dot a a)))
(define (unit a) (scale (/ 1. (norm a)) a))

(define (cross a b)
  (vec (- (* (vec-y a) (vec-z b)) (* (vec-z a) (vec-y b)))
       (- (* (vec-z a) (vec-x b)) (* (vec-x a) (vec-z b)))
       (- (* (vec-x a) (vec-y b)) (* (vec-y a) (vec-x b)))))

(define (combine pick a b)
  (vec (pick (vec-x a) (vec-x b)) (pick (vec-y a) (vec-y b)) (pick (vec-z a) (vec-z b))))

(define (coordinate a axis)
  (case axis ((0) (vec-x a)) ((1) (vec-y a)) (else (vec-z a))))

(define black (vec 0. 0. 0.))
(define white (vec 1. 1. 1.))
(define epsilon 1e-6)

;;; Shapes

(define-record-type ray (make-ray origin direction inverse) ray?
  (origin ray-origin) (direction ray-direction) (inverse ray-inverse))

(define (aim origin direction) (make-ray origin direction (combine / white direction)))
(define (along ray distance) (vec+ (ray-origin ray) (scale distance (ray-direction ray))))

(define-record-type material (make-material pigment shine mirror glass) material?
  (pigment material-pigment) (shine material-shine) (mirror material-mirror) (glass material-glass))

(define-record-type sphere (make-sphere centre radius material) sphere?
  (centre sphere-centre) (radius sphere-radius) (material sphere-material))

(define-record-type plane (make-plane normal offset material) plane?
  (normal plane-normal) (offset plane-offset) (material plane-material))

(define-record-type triangle (make-triangle corner first second material) triangle?
  (corner triangle-corner) (first triangle-first) (second triangle-second)
  (material triangle-material))

(define (triangle-between a b c material) (make-triangle a (vec- b a) (vec- c a) material))

(define (meet-sphere shape ray)
  (let* ((towards (vec- (sphere-centre shape) (ray-origin ray)))
         (middle (dot towards (ray-direction ray)))
         (radius (sphere-radius shape))
         (spread (+ (- (* middle middle) (dot towards towards)) (* radius radius))))
    (and (> spread 0.)
         (let ((half (sqrt spread)))
           (cond ((> (- middle half) epsilon) (- middle half))
                 ((> (+ middle half) epsilon) (+ middle half))
                 (else #f))))))

(define (meet-plane shape ray)
  (let ((slope (dot (plane-normal shape) (ray-direction ray))))
    (and (> (abs slope) epsilon)
         (let ((distance (/ (- (plane-offset shape) (dot (plane-normal shape) (ray-origin ray))) slope)))
           (and (> distance epsilon) distance)))))

(define (meet-triangle shape ray)
  (let* ((across (cross (ray-direction ray) (triangle-second shape)))
         (determinant (dot (triangle-first shape) across)))
    (and (> (abs determinant) epsilon)
         (let* ((from (vec- (ray-origin ray) (triangle-corner shape)))
                (u (/ (dot from across) determinant)))
           (and (<= 0. u 1.)
                (let* ((up (cross from (triangle-first shape)))
                       (v (/ (dot (ray-direction ray) up) determinant))
                       (distance (/ (dot (triangle-second shape) up) determinant)))
                  (and (>= v 0.) (<= (+ u v) 1.) (> distance epsilon) distance)))))))

(define (meet shape ray)
  (cond ((sphere? shape) (meet-sphere shape ray))
        ((triangle? shape) (meet-triangle shape ray))
        (else (meet-plane shape ray))))

(define (normal-at shape point)
  (cond ((sphere? shape) (unit (vec- point (sphere-centre shape))))
        ((triangle? shape) (unit (cross (triangle-first shape) (triangle-second shape))))
        (else (plane-normal shape))))

(define (material-of shape)
  (cond ((sphere? shape) (sphere-material shape))
        ((triangle? shape) (triangle-material shape))
        (else (plane-material shape))))

;;; The tree of boxes

(define-record-type group (make-group low high members) group?
  (low group-low) (high group-high) (members group-members))

(define (extreme pick shape)
  (cond ((group? shape) (combine pick (group-low shape) (group-high shape)))
        ((sphere? shape)
         (let ((reach (scale (sphere-radius shape) white)) (centre (sphere-centre shape)))
           (combine pick (vec- centre reach) (vec+ centre reach))))
        (else (vec+ (triangle-corner shape)
                    (combine pick black (combine pick (triangle-first shape) (triangle-second shape)))))))

(define (enclose members)
  (define (bound pick)
    (fold-list (lambda (shape so-far) (combine pick (extreme pick shape) so-far))
               (extreme pick (car members)) (cdr members)))
  (make-group (bound min) (bound max) members))

(define (arrange shapes depth)
  (let ((whole (enclose shapes)) (axis (if (even? depth) 0 2)))
    (define (middle shape) (coordinate (vec+ (extreme min shape) (extreme max shape)) axis))
    (let divide ((rest shapes) (near '()) (far '()))
      (cond ((pair? rest)
             (if (< (middle (car rest)) (middle whole))
                 (divide (cdr rest) (cons (car rest) near) far)
                 (divide (cdr rest) near (cons (car rest) far))))
            ((or (null? near) (null? far) (< (length shapes) 4)) whole)
            (else (enclose (list (arrange near (+ depth 1)) (arrange far (+ depth 1)))))))))

(define (enters? box ray limit)
  (let narrow ((axis 0) (from 0.) (to limit))
    (or (= axis 3)
        (let* ((origin (coordinate (ray-origin ray) axis))
               (inverse (coordinate (ray-inverse ray) axis))
               (a (* (- (coordinate (group-low box) axis) origin) inverse))
               (b (* (- (coordinate (group-high box) axis) origin) inverse))
               (from (max from (min a b)))
               (to (min to (max a b))))
          (and (<= from to) (narrow (+ axis 1) from to))))))

;; The nearest shape before `limit`, or `found`, and its distance.
(define (nearest shapes ray found limit)
  (cond ((null? shapes) (values found limit))
        ((not (group? (car shapes)))
         (let ((distance (meet (car shapes) ray)))
           (if (and distance (< distance limit))
               (nearest (cdr shapes) ray (car shapes) distance)
               (nearest (cdr shapes) ray found limit))))
        ((enters? (car shapes) ray limit)
         (let-values (((found limit) (nearest (group-members (car shapes)) ray found limit)))
           (nearest (cdr shapes) ray found limit)))
        (else (nearest (cdr shapes) ray found limit))))

;;; Light

(define lamps (list (cons (vec -6. 9. -4.) (vec .8 .7 .6)) (cons (vec 7. 6. -6.) (vec .3 .3 .5))))

(define (reflect direction normal)
  (vec- direction (scale (* 2. (dot direction normal)) normal)))

(define (refract direction normal ratio)
  (let* ((cosine (- (dot direction normal)))
         (rest (- 1. (* ratio ratio (- 1. (* cosine cosine))))))
    (if (< rest 0.)
        (reflect direction normal)
        (vec+ (scale ratio direction) (scale (- (* ratio cosine) (sqrt rest)) normal)))))

(define (raise-to base squarings)
  (if (= squarings 0) base (raise-to (* base base) (- squarings 1))))

(define (lamp-light scene lamp point normal view material)
  (let* ((towards (vec- (car lamp) point))
         (direction (unit towards))
         (facing (dot direction normal)))
    (if (<= facing 0.)
        black
        (let-values (((blocker distance) (nearest scene (aim point direction) #f (norm towards))))
          (if blocker
              black
              (let ((glint (raise-to (max 0. (dot (reflect direction normal) view)) 4)))
                (vec* (cdr lamp)
                      (vec+ (scale facing ((material-pigment material) point))
                            (scale (* glint (material-shine material)) white)))))))))

(define (shade scene shape point view depth)
  (let* ((material (material-of shape))
         (outward (normal-at shape point))
         (inside? (> (dot outward view) 0.))
         (normal (if inside? (scale -1. outward) outward)))
    (define (follow share direction)
      (if (and (> share 0.) (< depth 4))
          (scale share (trace-ray scene (aim point (direction)) (+ depth 1)))
          black))
    (fold-list (lambda (lamp colour) (vec+ colour (lamp-light scene lamp point normal view material)))
               (vec+ (follow (material-mirror material) (lambda () (reflect view normal)))
                     (follow (material-glass material)
                             (lambda () (refract view normal (if inside? 1.5 (/ 1. 1.5))))))
               lamps)))

(define (trace-ray scene ray depth)
  (let-values (((shape distance) (nearest scene ray #f 1e9)))
    (if shape
        (shade scene shape (along ray distance) (ray-direction ray) depth)
        (scale (- 1. (abs (vec-y (ray-direction ray)))) (vec .3 .4 .7)))))

;;; The picture

(define (chequered point)
  (if (even? (+ (exact (floor (vec-x point))) (exact (floor (vec-z point))))) white (vec .2 .2 .2)))

(define (pyramid base material)
  (let ((top (vec+ base (vec 0. 1.2 0.)))
        (corners (map (lambda (offset) (vec+ base offset))
                      (list (vec -.5 0. -.5) (vec .5 0. -.5) (vec .5 0. .5) (vec -.5 0. .5)))))
    (map (lambda (a b) (triangle-between a b top material))
         corners (append (cdr corners) (list (car corners))))))

(define (build-scene)
  (let ((random (make-random 17)))
    (define (share) (/ (+ 1 (random 100)) 101.))
    (define (object index)
      (let* ((red (share)) (green (share)) (blue (share)) (kind (random 4))
             (colour (vec red green blue))
             (material (make-material (lambda (point) colour) .6 (if (= kind 1) .5 0.)
                                      (if (= kind 2) .7 0.)))
             (base (vec (* 1.5 (- (remainder index 7) 3.1)) 0. (* 1.5 (+ .1 (quotient index 7))))))
        (if (= kind 0)
            (pyramid base material)
            (list (make-sphere (vec+ base (vec 0. .6 0.)) .55 material)))))
    (list (arrange (apply append (tabulate 42 object)) 0)
          (make-plane (vec 0. 1. 0.) 0. (make-material chequered 0. .2 0.)))))

(define (brightness colour)
  (exact (floor (* 85. (min 3. (dot colour white))))))

;; The mean brightness, which does not hang on the last bit of any float.
(define (render scene size)
  (let* ((eye (vec .3 4. -6.))
         (forward (unit (vec- (vec 0. 0. 3.) eye)))
         (right (unit (cross (vec 0. 1. 0.) forward)))
         (up (cross forward right)))
    (define (offset pixel) (- (/ (+ pixel .5) size) .5))
    (define (pixel column row)
      (let ((direction (vec+ forward (vec+ (scale (offset column) right) (scale (offset row) up)))))
        (brightness (trace-ray scene (aim eye (unit direction)) 0))))
    (do ((index 0 (+ index 1))
         (total 0 (+ total (pixel (remainder index size) (quotient index size)))))
        ((= index (* size size)) (quotient total index)))))

(benchmark "ray-tracer" 6 90 (lambda () (render (build-scene) 60)))
