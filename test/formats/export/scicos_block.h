/* As much of a Scicos block as the code from modelicac names. */
typedef struct {
  int *ipar, *jroot, *mode, *xprop, nevprt;
  double *rpar, *z, *x, *xd, *g, *res, **outptr, **inptr;
  void **work;
} scicos_block;

double get_scicos_time(void);
int get_phase_simulation(void);
