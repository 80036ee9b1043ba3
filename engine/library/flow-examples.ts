// The openings that the examples of the flow entries share.

export const unknownsExample = `(define u (prognostic-vector-field "u"))
(define p (prognostic-scalar-field "p"))`;

/** Steady flow down a channel. */
export const channelExample = `${unknownsExample}
(define channel (structured-mesh :nx 16 :ny 10 :width 4))
(define momentum (navier-stokes u p :viscosity 0.5))
(set-boundary-conditions momentum channel
  :west-border (inlet [1 0]) :east-border (outlet) :default (wall))
(define sim (run (incompressible-flow :mesh channel :equations [momentum])))`;

/** Steady shear of rate 2 between plates of length 1, with a viscosity of 3 and a weight of 5. */
export const shearExample = `${unknownsExample}
(define gap (structured-mesh :nx 2 :ny 4 :periodic [:x]))
(define momentum (stokes u p :viscosity 3 :force [0 -5]))
(set-boundary-conditions momentum gap :south-border (wall) :north-border (wall [2 0]))
(define sim (run (incompressible-flow :mesh gap :equations [momentum])))`;
