<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="simcheck" tests="75" failures="0" errors="0" skipped="0">
  <testsuite name="simcheck" tests="75" failures="0" errors="0" skipped="0">
    <properties>
      <property name="seed" value="1" />
      <property name="alpha" value="0.001" />
      <property name="arg-simcheck" value="0.1.0" />
      <property name="msprime" value="1.4.4" />
      <property name="tskit" value="1.0.3" />
      <property name="numba" value="0.68.1" />
      <property name="numpy" value="2.4.6" />
      <property name="scipy" value="1.17.1" />
      <property name="python" value="3.11.7" />
    </properties>
    <testcase classname="tree-recoverable" name="tree-recoverable n=3 theta=0.2 engine=msprime method=count">
      <system-out>expected 0.09091 (recursion) with margin 0.018; estimate 0.09087, 99% interval 0.08492 to 0.09708, replicates 15,000; would catch 15%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=3 theta=3 engine=msprime method=count">
      <system-out>expected 0.6 (recursion) with margin 0.08; estimate 0.5917, 99% interval 0.5701 to 0.6131, replicates 3,500; would catch 7.9%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=4 theta=3 engine=msprime method=count">
      <system-out>expected 0.3 (recursion) with margin 0.06; estimate 0.2969, 99% interval 0.2771 to 0.3172, replicates 3,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=12 theta=10 missing=4 engine=msprime method=count">
      <system-out>expected 0.5336 (recursion) with margin 0.093; estimate 0.4993, 99% interval 0.4658 to 0.5329, replicates 1,500; would catch 14%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=20 theta=100 engine=msprime method=count">
      <system-out>expected 0.6672 (recursion) with margin 0.067; estimate 0.6727, 99% interval 0.6502 to 0.6946, replicates 3,000; would catch 7.4%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=50 theta=100 engine=msprime method=count">
      <system-out>expected 0.4014 (recursion) with margin 0.08; estimate 0.4013, 99% interval 0.3783 to 0.4247, replicates 3,000; would catch 13%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=0 engine=msprime method=count">
      <system-out>expected 0.4546 (recursion) with margin 0.091; estimate 0.4649, 99% interval 0.4431 to 0.4868, replicates 3,500; would catch 11%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.3069 (recursion) with margin 0.061; estimate 0.3143, 99% interval 0.2942 to 0.3349, replicates 3,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=2 rho=1 engine=msprime method=count">
      <system-out>expected 0.6935 (recursion) with margin 0.061; estimate 0.6817, 99% interval 0.6611 to 0.7019, replicates 3,500; would catch 6.4%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 engine=msprime method=count">
      <system-out>expected 0.3229 (recursion) with margin 0.065; estimate 0.3249, 99% interval 0.3046 to 0.3456, replicates 3,500; would catch 14%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=11 rho=0.6 recombinations=2 engine=msprime method=count">
      <system-out>expected 0.3658 (recursion) with margin 0.073; estimate 0.3412, 99% interval 0.3169 to 0.3661, replicates 2,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=2 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0 (recursion) with margin 0.01; estimate 0, 99% interval 0 to 0.002646, replicates 2,000; would catch –</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0.4237 (recursion) with margin 0.085; estimate 0.3905, 99% interval 0.3624 to 0.4191, replicates 2,000; would catch 15%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=10 rho=0.3 breakpoint=0.2 engine=msprime method=count">
      <system-out>expected 0.1862 (recursion) with margin 0.037; estimate 0.1903, 99% interval 0.1779 to 0.2032, replicates 6,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=20 theta=100 rho=0.3 gametes=unrooted engine=msprime method=count">
      <system-out>expected 0.4267 (recursion) with margin 0.085; estimate 0.4375, 99% interval 0.4089 to 0.4664, replicates 2,000; would catch 15%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 engine=msprime method=count">
      <system-out>expected 0.3659 (recursion) with margin 0.073; estimate 0.3576, 99% interval 0.3392 to 0.3762, replicates 4,500; would catch 11%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 criterion=clade engine=msprime method=count">
      <system-out>expected 0.347 (recursion) with margin 0.069; estimate 0.3427, 99% interval 0.3245 to 0.3612, replicates 4,500; would catch 12%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 criterion=local engine=msprime method=count">
      <system-out>expected 0.2481 (recursion) with margin 0.05; estimate 0.2436, 99% interval 0.2272 to 0.2604, replicates 4,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=14 theta=300 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 given_galled=true engine=msprime method=conditional">
      <system-out>expected 0.08256 (recursion) with margin 0.017; estimate 0.08006, 99% interval 0.07398 to 0.08631, replicates 12,000; would catch 17%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=10 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0.3952 (recursion) with margin 0.079; estimate 0.4164, 99% interval 0.391 to 0.4421, replicates 2,500; would catch 14%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=50 rho=0.3 tract=0.1,0.15 engine=msprime method=count">
      <system-out>expected 0.2018 (recursion) with margin 0.04; estimate 0.2098, 99% interval 0.1958 to 0.2243, replicates 5,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=12 theta=30 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.3819 (recursion) with margin 0.076; estimate 0.3876, 99% interval 0.3625 to 0.4131, replicates 2,500; would catch 14%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=20 theta=30 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.4446 (recursion) with margin 0.089; estimate 0.4236, 99% interval 0.3981 to 0.4492, replicates 2,500; would catch 13%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=unseen engine=msprime method=count">
      <system-out>expected 0.2338 (recursion) with margin 0.047; estimate 0.2357, 99% interval 0.2226 to 0.249, replicates 7,000; would catch 12%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=8 theta=10 rho=0 missing=1 engine=msprime method=count">
      <system-out>expected 0.311 (recursion) with margin 0.062; estimate 0.3106, 99% interval 0.2906 to 0.3311, replicates 3,500; would catch 14%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=12 theta=10 rho=0 engine=msprime method=count">
      <system-out>expected 0.5608 (recursion) with margin 0.088; estimate 0.5539, 99% interval 0.5435 to 0.5644, replicates 1,500; would catch 4.1%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=1 engine=msprime method=count">
      <system-out>expected 0.3552 (recursion) with margin 0.071; estimate 0.3628, 99% interval 0.3381 to 0.388, replicates 2,500; would catch 15%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=0.7 engine=msprime method=count">
      <system-out>expected 2.663 (recursion) with margin 0.53; estimate 2.688, 99% interval 2.575 to 2.803, replicates 3,000; would catch 9.5%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=60 theta=20 rho=0 engine=msprime method=count">
      <system-out>expected 0.3832 (recursion) with margin 0.077; estimate 0.3831, 99% interval 0.3793 to 0.3868, replicates 1,800; would catch 2.2%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=30 rho=1 engine=msprime method=count">
      <system-out>expected 5.246 (recursion) with margin 1; estimate 5.274, 99% interval 5.146 to 5.404, replicates 6,000; would catch 5.5%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=3 theta=30 rho=8 model=little loci=3 engine=msprime method=count">
      <system-out>expected 0.5642 (suite) with margin 0.11; estimate 0.5677, 99% interval 0.5359 to 0.5998, replicates 3,000; would catch 13%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=detectable engine=msprime method=count">
      <system-out>expected 0.2157 (suite) with margin 0.043; estimate 0.2159, 99% interval 0.2042 to 0.2275, replicates 3,000; would catch 12%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=3 theta=100 engine=native method=count">
      <system-out>expected 0.9804 (recursion) with margin 0.0039; estimate 0.9805, 99% interval 0.9803 to 0.9808, replicates 2,000,000; would catch 0.057%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=10 theta=100 engine=native method=count">
      <system-out>expected 0.5235 (recursion) with margin 0.095; estimate 0.5232, 99% interval 0.5223 to 0.5241, replicates 2,000,000; would catch 0.38%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=20 theta=100 engine=native method=count">
      <system-out>expected 0.06216 (recursion) with margin 0.012; estimate 0.06223, 99% interval 0.06179 to 0.06267, replicates 2,000,000; would catch 1.6%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=12 theta=10 missing=4 engine=native method=conditional">
      <system-out>expected 0.5336 (recursion) with margin 0.093; estimate 0.5339, 99% interval 0.5332 to 0.5346, replicates 1,000,000; would catch 0.29%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=100 theta=100 engine=native method=particle">
      <system-out>expected 2.55e-23 (recursion) with margin 5.1e-24; estimate 2.528e-23, 99% interval 2.469e-23 to 2.586e-23, replicates 50,000; would catch 5.3%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=5 theta=100 engine=native method=count">
      <system-out>expected 0.9471 (recursion) with margin 0.011; estimate 0.9466, 99% interval 0.946 to 0.9472, replicates 1,000,000; would catch 0.13%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=20 theta=100 engine=native method=count">
      <system-out>expected 0.6672 (recursion) with margin 0.067; estimate 0.6668, 99% interval 0.6656 to 0.668, replicates 1,000,000; would catch 0.4%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=100 theta=100 engine=native method=count">
      <system-out>expected 0.2305 (recursion) with margin 0.046; estimate 0.2306, 99% interval 0.2295 to 0.2316, replicates 1,000,000; would catch 1%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=30 theta=5 missing=1 engine=native method=particle">
      <system-out>expected 0.2088 (recursion) with margin 0.042; estimate 0.208, 99% interval 0.206 to 0.2098, replicates 100,000; would catch 2.2%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=0 engine=native method=count">
      <system-out>expected 0.4546 (recursion) with margin 0.091; estimate 0.4545, 99% interval 0.4536 to 0.4554, replicates 2,000,000; would catch 0.44%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.3069 (recursion) with margin 0.061; estimate 0.3069, 99% interval 0.306 to 0.3077, replicates 2,000,000; would catch 0.6%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=2 engine=native method=count">
      <system-out>expected 0.1435 (recursion) with margin 0.029; estimate 0.1435, 99% interval 0.1429 to 0.1441, replicates 2,000,000; would catch 0.98%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=2 rho=1 engine=native method=count">
      <system-out>expected 0.6935 (recursion) with margin 0.061; estimate 0.6932, 99% interval 0.6923 to 0.694, replicates 2,000,000; would catch 0.27%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 engine=native method=count">
      <system-out>expected 0.3229 (recursion) with margin 0.065; estimate 0.3228, 99% interval 0.322 to 0.3237, replicates 2,000,000; would catch 0.58%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=4 engine=native method=count">
      <system-out>expected 0.007041 (recursion) with margin 0.0014; estimate 0.007078, 99% interval 0.006776 to 0.007389, replicates 500,000; would catch 9.7%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=20 rho=0.001 recombinations=2 engine=native method=count">
      <system-out>expected 0.3921 (recursion) with margin 0.078; estimate 0.3918, 99% interval 0.391 to 0.3927, replicates 2,000,000; would catch 0.5%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=20 rho=0.001 recombinations=3 engine=native method=count">
      <system-out>expected 0.1127 (recursion) with margin 0.023; estimate 0.1125, 99% interval 0.1119 to 0.113, replicates 2,000,000; would catch 1.1%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.4013 (recursion) with margin 0.08; estimate 0.4018, 99% interval 0.4009 to 0.4027, replicates 2,000,000; would catch 0.49%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.1 gametes=unrooted engine=native method=count">
      <system-out>expected 0.2818 (recursion) with margin 0.056; estimate 0.2822, 99% interval 0.2814 to 0.283, replicates 2,000,000; would catch 0.64%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=70 theta=10 rho=0.1 breakpoint=0.2 engine=native method=count">
      <system-out>expected 0.3167 (recursion) with margin 0.063; estimate 0.3166, 99% interval 0.3154 to 0.3178, replicates 1,000,000; would catch 0.83%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 engine=native method=count">
      <system-out>expected 0.3479 (recursion) with margin 0.07; estimate 0.3476, 99% interval 0.3467 to 0.3484, replicates 2,000,000; would catch 0.55%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 criterion=clade engine=native method=count">
      <system-out>expected 0.3318 (recursion) with margin 0.066; estimate 0.3315, 99% interval 0.3307 to 0.3324, replicates 2,000,000; would catch 0.57%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 criterion=local engine=native method=count">
      <system-out>expected 0.2408 (recursion) with margin 0.048; estimate 0.2407, 99% interval 0.2399 to 0.2414, replicates 2,000,000; would catch 0.71%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=11 theta=100 rho=0.1 recombinations=2 engine=native method=conditional">
      <system-out>expected 0.006715 (recursion) with margin 0.0013; estimate 0.006727, 99% interval 0.006647 to 0.006809, replicates 4,000,000; would catch 2.6%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=12 theta=200 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 criterion=clade given_galled=true engine=native method=count">
      <system-out>expected 0.05929 (recursion) with margin 0.012; estimate 0.05935, 99% interval 0.05874 to 0.05996, replicates 1,000,000; would catch 2.3%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=12 theta=200 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 criterion=local given_galled=true engine=native method=count">
      <system-out>expected 0.04574 (recursion) with margin 0.0091; estimate 0.0458, 99% interval 0.04527 to 0.04634, replicates 1,000,000; would catch 2.6%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=60 theta=100 rho=0.1 recombinations=1 missing=2 engine=native method=particle">
      <system-out>expected 8.885e-8 (recursion) with margin 1.8e-8; estimate 8.806e-8, 99% interval 8.658e-8 to 8.964e-8, replicates 50,000; would catch 4.1%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=4 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.2024 (recursion) with margin 0.04; estimate 0.2021, 99% interval 0.2014 to 0.2028, replicates 2,000,000; would catch 0.79%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=20 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.4662 (recursion) with margin 0.093; estimate 0.4665, 99% interval 0.4656 to 0.4674, replicates 2,000,000; would catch 0.43%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=10 theta=50 rho=1 tract=0.1,0.15 engine=native method=conditional">
      <system-out>expected 0.1696 (recursion) with margin 0.034; estimate 0.1698, 99% interval 0.1691 to 0.1705, replicates 1,000,000; would catch 0.88%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=12 theta=30 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.3819 (recursion) with margin 0.076; estimate 0.3819, 99% interval 0.381 to 0.3828, replicates 2,000,000; would catch 0.51%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=20 theta=30 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.4446 (recursion) with margin 0.089; estimate 0.4448, 99% interval 0.4439 to 0.4457, replicates 2,000,000; would catch 0.45%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=detectable engine=native method=count">
      <system-out>expected 0.2569 (recursion) with margin 0.051; estimate 0.2562, 99% interval 0.2554 to 0.257, replicates 2,000,000; would catch 0.68%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=unseen engine=native method=count">
      <system-out>expected 0.2338 (recursion) with margin 0.047; estimate 0.2339, 99% interval 0.2331 to 0.2347, replicates 2,000,000; would catch 0.72%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=silent engine=native method=count">
      <system-out>expected 0.5093 (recursion) with margin 0.098; estimate 0.5099, 99% interval 0.509 to 0.5108, replicates 2,000,000; would catch 0.39%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=8 theta=10 rho=1 recombinations=0 missing=2 engine=native method=count">
      <system-out>expected 0.4901 (recursion) with margin 0.098; estimate 0.4898, 99% interval 0.4888 to 0.4907, replicates 2,000,000; would catch 0.41%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=12 theta=10 rho=0 engine=native method=count">
      <system-out>expected 0.5608 (recursion) with margin 0.088; estimate 0.5609, 99% interval 0.5605 to 0.5613, replicates 1,000,000; would catch 0.16%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=0 engine=native method=count">
      <system-out>expected 0.3183 (recursion) with margin 0.064; estimate 0.3187, 99% interval 0.3179 to 0.3196, replicates 2,000,000; would catch 0.58%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=1 engine=native method=count">
      <system-out>expected 0.3552 (recursion) with margin 0.071; estimate 0.3552, 99% interval 0.3544 to 0.3561, replicates 2,000,000; would catch 0.54%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=0.7 engine=native method=count">
      <system-out>expected 2.663 (recursion) with margin 0.53; estimate 2.665, 99% interval 2.659 to 2.672, replicates 1,000,000; would catch 0.51%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=2 engine=native method=count">
      <system-out>expected 13.05 (recursion) with margin 2.6; estimate 13.05, 99% interval 13.02 to 13.08, replicates 1,000,000; would catch 0.47%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=detectable engine=native method=count">
      <system-out>expected 0.2157 (suite) with margin 0.043; estimate 0.2155, 99% interval 0.2057 to 0.2253, replicates 4,000; would catch 10%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=unseen engine=native method=count">
      <system-out>expected 0.02021 (suite) with margin 0.0081; estimate 0.02283, 99% interval 0.01987 to 0.02594, replicates 5,000; would catch 34%</system-out>
    </testcase>
  </testsuite>
</testsuites>
