function mpc = bridge
mpc.version = '2';
mpc.baseMVA = 100;

%  bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
   1   3    0  0  0  0  1    1  0  110    1    1.1  0.9;
   2   1    0  0  0  0  1    1  0  110    1    1.1  0.9;
   3   1    0  0  0  0  1    1  0  110    1    1.1  0.9;
   4   1    40 10 0  0  1    1  0  110    1    1.1  0.9;
];

%  bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
   1   40 0  50   -50  1  100   1      100  0;
];

%  fbus tbus r    x    b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
   1    2    0.01 0.05 0 60    60    60    0     0     1      -360   360;
   1    3    0.01 0.05 0 60    60    60    0     0     1      -360   360;
   2    3    0.01 0.05 0 60    60    60    0     0     1      -360   360;
   2    4    0.01 0.05 0 60    60    60    0     0     1      -360   360;
   3    4    0.01 0.05 0 60    60    60    0     0     1      -360   360;
   1    4    0.02 0.10 0 30    30    30    0     0     0      -360   360;
];
