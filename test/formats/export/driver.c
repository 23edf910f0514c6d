/* Integrates the block that modelicac writes, by fixed Runge-Kutta steps, and prints the time and its outputs.
   Compile with -DSTATES, -DOUTPUTS and -DMODES; the arguments are the end time, the rows and the steps to a row. */
#include <stdio.h>
#include <stdlib.h>
#include "scicos_block.h"

void flat(scicos_block *block, int flag);

static double now, xd[STATES], res[STATES], g[MODES + 1], out[OUTPUTS], *outptr[OUTPUTS];
static int mode[MODES + 1];
static scicos_block block = {.xd = xd, .res = res, .g = g, .outptr = outptr, .mode = mode};

double get_scicos_time(void) { return now; }
int get_phase_simulation(void) { return 1; }

/* Each residual is linear in its own derivative, so two evaluations give that derivative. */
static void rates(double time, double *x, double *rate) {
  now = time;
  block.x = x;
  flat(&block, 9);
  for (int i = 0; i < STATES; i++) xd[i] = 0;
  flat(&block, 0);
  for (int i = 0; i < STATES; i++) rate[i] = res[i], xd[i] = 1;
  flat(&block, 0);
  for (int i = 0; i < STATES; i++) rate[i] /= rate[i] - res[i];
}

int main(int count, char **arguments) {
  int rows = atoi(arguments[2]), steps = atoi(arguments[3]);
  double h = atof(arguments[1]) / rows / steps, x[STATES] = {0}, middle[STATES], rate[STATES];
  for (int i = 0; i < OUTPUTS; i++) outptr[i] = &out[i];
  block.x = x;
  flat(&block, 4);
  for (int step = 0; step <= rows * steps; step++) {
    rates(step * h, x, rate);
    if (step % steps == 0) {
      flat(&block, 1);
      printf("%.10g", now);
      for (int i = 0; i < OUTPUTS; i++) printf(",%.10g", out[i]);
      printf("\n");
    }
    for (int i = 0; i < STATES; i++) middle[i] = x[i] + h / 2 * rate[i];
    rates((step + 0.5) * h, middle, rate);
    for (int i = 0; i < STATES; i++) x[i] += h * rate[i];
  }
  return 0;
}
