<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="simcheck" tests="179" failures="0" errors="0" skipped="0">
  <testsuite name="simcheck" tests="179" failures="0" errors="0" skipped="0">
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
      <system-out>expected 0.09091 (recursion) with margin 0.018; estimate 0.09087, 99% interval 0.08492 to 0.09708, replicates 15,000; would catch 10%; agree: within 6.8%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=3 theta=3 engine=msprime method=count">
      <system-out>expected 0.6 (recursion) with margin 0.08; estimate 0.5917, 99% interval 0.5701 to 0.6131, replicates 3,500; would catch 5.5%; agree: within 5%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=4 theta=3 engine=msprime method=count">
      <system-out>expected 0.3 (recursion) with margin 0.06; estimate 0.2969, 99% interval 0.2771 to 0.3172, replicates 3,500; would catch 10%; agree: within 7.7%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=12 theta=10 missing=4 engine=msprime method=count">
      <system-out>expected 0.5336 (recursion) with margin 0.093; estimate 0.5031, 99% interval 0.4706 to 0.5356, replicates 1,600; would catch 9.3%; agree: within 12%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=20 theta=100 engine=msprime method=count">
      <system-out>expected 0.6672 (recursion) with margin 0.067; estimate 0.6727, 99% interval 0.6502 to 0.6946, replicates 3,000; would catch 5.2%; agree: within 4.2%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=50 theta=100 engine=msprime method=count">
      <system-out>expected 0.4014 (recursion) with margin 0.08; estimate 0.4013, 99% interval 0.3783 to 0.4247, replicates 3,000; would catch 8.8%; agree: within 5.9%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=0 engine=msprime method=count">
      <system-out>expected 0.4546 (recursion) with margin 0.091; estimate 0.4649, 99% interval 0.4431 to 0.4868, replicates 3,500; would catch 7.3%; agree: within 7.1%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.3069 (recursion) with margin 0.061; estimate 0.3143, 99% interval 0.2942 to 0.3349, replicates 3,500; would catch 10%; agree: within 9.2%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=2 rho=1 engine=msprime method=count">
      <system-out>expected 0.6935 (recursion) with margin 0.061; estimate 0.6817, 99% interval 0.6611 to 0.7019, replicates 3,500; would catch 4.5%; agree: within 4.7%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 engine=msprime method=count">
      <system-out>expected 0.3229 (recursion) with margin 0.065; estimate 0.3249, 99% interval 0.3046 to 0.3456, replicates 3,500; would catch 9.8%; agree: within 7.1%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=11 rho=0.6 recombinations=2 engine=msprime method=count">
      <system-out>expected 0.3658 (recursion) with margin 0.073; estimate 0.3412, 99% interval 0.3169 to 0.3661, replicates 2,500; would catch 11%; agree: within 14%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=2 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0 (recursion) with margin 0.01; estimate 0, 99% interval 0 to 0.002646, replicates 2,000; would catch –; agree: within 0.27%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0.4237 (recursion) with margin 0.085; estimate 0.4263, 99% interval 0.412 to 0.4406, replicates 8,000; would catch 10%; agree: within 4%; second look, after p-value 0.0026</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=10 rho=0.3 breakpoint=0.2 engine=msprime method=count">
      <system-out>expected 0.1862 (recursion) with margin 0.037; estimate 0.1903, 99% interval 0.1779 to 0.2032, replicates 6,500; would catch 10%; agree: within 9.2%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=20 theta=100 rho=0.3 gametes=unrooted engine=msprime method=count">
      <system-out>expected 0.4267 (recursion) with margin 0.085; estimate 0.4375, 99% interval 0.4089 to 0.4664, replicates 2,000; would catch 10%; agree: within 9.4%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 engine=msprime method=count">
      <system-out>expected 0.3659 (recursion) with margin 0.073; estimate 0.3576, 99% interval 0.3392 to 0.3762, replicates 4,500; would catch 7.8%; agree: within 7.3%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 criterion=clade engine=msprime method=count">
      <system-out>expected 0.347 (recursion) with margin 0.069; estimate 0.3427, 99% interval 0.3245 to 0.3612, replicates 4,500; would catch 8.1%; agree: within 6.5%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.3 recombinations=1 missing=1 criterion=local engine=msprime method=count">
      <system-out>expected 0.2481 (recursion) with margin 0.05; estimate 0.2436, 99% interval 0.2272 to 0.2604, replicates 4,500; would catch 10%; agree: within 8.5%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=20 rho=0.3 recombinations=1 missing=1 engine=msprime method=conditional">
      <system-out>expected 0.1707 (recursion) with margin 0.034; estimate 0.1695, 99% interval 0.1635 to 0.1756, replicates 14,000; would catch 5.5%; agree: within 4.3%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=14 theta=300 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 given_galled=true engine=msprime method=conditional">
      <system-out>expected 0.08256 (recursion) with margin 0.017; estimate 0.08006, 99% interval 0.07398 to 0.08631, replicates 12,000; would catch 12%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=10 theta=100 rho=0.3 engine=msprime method=count">
      <system-out>expected 0.3952 (recursion) with margin 0.079; estimate 0.4164, 99% interval 0.391 to 0.4421, replicates 2,500; would catch 9.9%; agree: within 12%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=50 rho=0.3 tract=0.1,0.15 engine=msprime method=count">
      <system-out>expected 0.2018 (recursion) with margin 0.04; estimate 0.2107, 99% interval 0.1969 to 0.2249, replicates 5,700; would catch 11%; agree: within 12%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=12 theta=30 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.3819 (recursion) with margin 0.076; estimate 0.3876, 99% interval 0.3625 to 0.4131, replicates 2,500; would catch 10%; agree: within 8.2%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=20 theta=30 rho=0.3 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.4446 (recursion) with margin 0.089; estimate 0.4236, 99% interval 0.3981 to 0.4492, replicates 2,500; would catch 9%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=unseen engine=msprime method=count">
      <system-out>expected 0.2338 (recursion) with margin 0.047; estimate 0.2357, 99% interval 0.2226 to 0.249, replicates 7,000; would catch 8.8%; agree: within 6.5%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=8 theta=10 rho=0 missing=1 engine=msprime method=count">
      <system-out>expected 0.311 (recursion) with margin 0.062; estimate 0.3106, 99% interval 0.2906 to 0.3311, replicates 3,500; would catch 10%; agree: within 6.6%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=12 theta=10 rho=0 engine=msprime method=count">
      <system-out>expected 0.5608 (recursion) with margin 0.088; estimate 0.5539, 99% interval 0.5435 to 0.5644, replicates 1,500; would catch 2.9%; agree: within 3.1%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=1 engine=msprime method=count">
      <system-out>expected 0.3552 (recursion) with margin 0.071; estimate 0.3608, 99% interval 0.3366 to 0.3855, replicates 2,600; would catch 11%; agree: within 8.6%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=0.7 engine=msprime method=count">
      <system-out>expected 2.663 (recursion) with margin 0.53; estimate 2.688, 99% interval 2.575 to 2.803, replicates 3,000; would catch 6.7%; agree: within 5.3%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=60 theta=20 rho=0 engine=msprime method=count">
      <system-out>expected 0.3832 (recursion) with margin 0.077; estimate 0.3831, 99% interval 0.3793 to 0.3868, replicates 1,800; would catch 1.5%; agree: within 1.1%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=30 rho=1 engine=msprime method=count">
      <system-out>expected 5.246 (recursion) with margin 1; estimate 5.274, 99% interval 5.146 to 5.404, replicates 6,000; would catch 3.9%; agree: within 3.1%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=3 theta=30 rho=8 model=little loci=3 engine=msprime method=count">
      <system-out>expected 0.5642 (suite) with margin 0.11; estimate 0.5611, 99% interval 0.5453 to 0.577, replicates 12,000; would catch 9.1%; agree: within 3.4%; second look, after p-value 7.2e-5</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=10 theta=0 rho=21 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 59.41 (recursion) with margin 12; estimate 59.48, 99% interval 58.99 to 59.98, replicates 6,000; would catch 1.3%; agree: within 0.96%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=10 theta=0 rho=21 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 24.84 (recursion) with margin 5; estimate 24.9, 99% interval 24.64 to 25.16, replicates 6,000; would catch 1.6%; agree: within 1.3%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=100 theta=0 rho=40 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 207.1 (recursion) with margin 41; estimate 206.5, 99% interval 204.2 to 208.7, replicates 800; would catch 1.7%; agree: within 1.4%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=100 theta=0 rho=40 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 135.6 (recursion) with margin 27; estimate 135, 99% interval 133.5 to 136.6, replicates 800; would catch 1.8%; agree: within 1.7%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=10 theta=0 rho=20 model=little loci=continuous gamma=10 mean_tract=0.1 engine=msprime method=count">
      <system-out>expected 47.3 (recursion) with margin 9.5; estimate 46.65, 99% interval 45.33 to 47.99, replicates 700; would catch 4.5%; agree: within 4.2%</system-out>
    </testcase>
    <testcase classname="span-support" name="span-support n=40 theta=20 rho=0 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.4595 (recursion) with margin 0.092; estimate 0.456, 99% interval 0.4497 to 0.4623, replicates 1,000; would catch 2.2%; agree: within 2.2%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=40 theta=20 rho=0 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.4595 (recursion) with margin 0.092; estimate 0.456, 99% interval 0.4497 to 0.4623, replicates 1,000; would catch 2.2%; agree: within 2.2%</system-out>
    </testcase>
    <testcase classname="detectable-changes" name="detectable-changes n=101 theta=15 rho=0.2 recombinations=1 engine=msprime method=count">
      <system-out>expected 0.4777 (recursion) with margin 0.096; estimate 0.4692, 99% interval 0.432 to 0.5065, replicates 1,200; would catch 12%; agree: within 9.6%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=101 rho=0.4 engine=msprime method=count">
      <system-out>expected 0.5098 (recursion) with margin 0.098; estimate 0.52, 99% interval 0.4864 to 0.5535, replicates 1,500; would catch 10%; agree: within 8.6%</system-out>
    </testcase>
    <testcase classname="span-support" name="span-support n=100 theta=50 rho=40 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.3043 (suite) with margin 0.061; estimate 0.2937, 99% interval 0.2792 to 0.3094, replicates 40; would catch 9.7%; agree: within 8.3%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=5 effect=detectable model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.2807 (suite) with margin 0.056; estimate 0.2864, 99% interval 0.2692 to 0.3034, replicates 400; would catch 9.9%; agree: within 8.1%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=detectable engine=msprime method=count">
      <system-out>expected 0.2157 (suite) with margin 0.043; estimate 0.2159, 99% interval 0.2042 to 0.2275, replicates 3,000; would catch 8.5%; agree: within 5.5%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=3 theta=100 engine=native method=count">
      <system-out>expected 0.9804 (recursion) with margin 0.0039; estimate 0.9805, 99% interval 0.9803 to 0.9808, replicates 2,000,000; would catch 0.04%; agree: within 0.04%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=10 theta=100 engine=native method=count">
      <system-out>expected 0.5235 (recursion) with margin 0.095; estimate 0.5232, 99% interval 0.5223 to 0.5241, replicates 2,000,000; would catch 0.27%; agree: within 0.23%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=20 theta=100 engine=native method=count">
      <system-out>expected 0.06216 (recursion) with margin 0.012; estimate 0.06223, 99% interval 0.06179 to 0.06267, replicates 2,000,000; would catch 1.1%; agree: within 0.82%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=12 theta=10 missing=4 engine=native method=conditional">
      <system-out>expected 0.5336 (recursion) with margin 0.093; estimate 0.5339, 99% interval 0.5332 to 0.5346, replicates 1,000,000; would catch 0.2%; agree: within 0.19%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=100 theta=100 engine=native method=particle">
      <system-out>expected 2.55e-23 (recursion) with margin 5.1e-24; estimate 2.528e-23, 99% interval 2.469e-23 to 2.586e-23, replicates 50,000; would catch 4.1%; agree: within 3.2%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=5 theta=100 engine=native method=count">
      <system-out>expected 0.9471 (recursion) with margin 0.011; estimate 0.9466, 99% interval 0.946 to 0.9472, replicates 1,000,000; would catch 0.094%; agree: within 0.12%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=20 theta=100 engine=native method=count">
      <system-out>expected 0.6672 (recursion) with margin 0.067; estimate 0.6668, 99% interval 0.6656 to 0.668, replicates 1,000,000; would catch 0.28%; agree: within 0.25%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=100 theta=100 engine=native method=count">
      <system-out>expected 0.2305 (recursion) with margin 0.046; estimate 0.2306, 99% interval 0.2295 to 0.2316, replicates 1,000,000; would catch 0.72%; agree: within 0.52%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=30 theta=5 missing=1 engine=native method=particle">
      <system-out>expected 0.2088 (recursion) with margin 0.042; estimate 0.208, 99% interval 0.206 to 0.2098, replicates 100,000; would catch 1.7%; agree: within 1.4%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=0 engine=native method=count">
      <system-out>expected 0.4546 (recursion) with margin 0.091; estimate 0.4545, 99% interval 0.4536 to 0.4554, replicates 2,000,000; would catch 0.31%; agree: within 0.22%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.3069 (recursion) with margin 0.061; estimate 0.3069, 99% interval 0.306 to 0.3077, replicates 2,000,000; would catch 0.42%; agree: within 0.28%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=10 rho=0.3 recombinations=2 engine=native method=count">
      <system-out>expected 0.1435 (recursion) with margin 0.029; estimate 0.1435, 99% interval 0.1429 to 0.1441, replicates 2,000,000; would catch 0.68%; agree: within 0.48%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=2 rho=1 engine=native method=count">
      <system-out>expected 0.6935 (recursion) with margin 0.061; estimate 0.6932, 99% interval 0.6923 to 0.694, replicates 2,000,000; would catch 0.19%; agree: within 0.18%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 engine=native method=count">
      <system-out>expected 0.3229 (recursion) with margin 0.065; estimate 0.3228, 99% interval 0.322 to 0.3237, replicates 2,000,000; would catch 0.4%; agree: within 0.3%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=4 engine=native method=count">
      <system-out>expected 0.007041 (recursion) with margin 0.0014; estimate 0.007078, 99% interval 0.006776 to 0.007389, replicates 500,000; would catch 6.7%; agree: within 5%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=20 rho=0.001 recombinations=2 engine=native method=count">
      <system-out>expected 0.3921 (recursion) with margin 0.078; estimate 0.3918, 99% interval 0.391 to 0.3927, replicates 2,000,000; would catch 0.35%; agree: within 0.3%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=20 rho=0.001 recombinations=3 engine=native method=count">
      <system-out>expected 0.1127 (recursion) with margin 0.023; estimate 0.1125, 99% interval 0.1119 to 0.113, replicates 2,000,000; would catch 0.78%; agree: within 0.74%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.4013 (recursion) with margin 0.08; estimate 0.4018, 99% interval 0.4009 to 0.4027, replicates 2,000,000; would catch 0.34%; agree: within 0.34%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=10 theta=100 rho=0.1 gametes=unrooted engine=native method=count">
      <system-out>expected 0.2818 (recursion) with margin 0.056; estimate 0.2822, 99% interval 0.2814 to 0.283, replicates 2,000,000; would catch 0.45%; agree: within 0.45%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=70 theta=10 rho=0.1 breakpoint=0.2 engine=native method=count">
      <system-out>expected 0.3167 (recursion) with margin 0.063; estimate 0.3166, 99% interval 0.3154 to 0.3178, replicates 1,000,000; would catch 0.58%; agree: within 0.42%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 engine=native method=count">
      <system-out>expected 0.3479 (recursion) with margin 0.07; estimate 0.3476, 99% interval 0.3467 to 0.3484, replicates 2,000,000; would catch 0.38%; agree: within 0.35%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 criterion=clade engine=native method=count">
      <system-out>expected 0.3318 (recursion) with margin 0.066; estimate 0.3315, 99% interval 0.3307 to 0.3324, replicates 2,000,000; would catch 0.4%; agree: within 0.36%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=100 rho=0.1 recombinations=1 missing=1 criterion=local engine=native method=count">
      <system-out>expected 0.2408 (recursion) with margin 0.048; estimate 0.2407, 99% interval 0.2399 to 0.2414, replicates 2,000,000; would catch 0.5%; agree: within 0.39%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=11 theta=100 rho=0.1 recombinations=2 engine=native method=conditional">
      <system-out>expected 0.006715 (recursion) with margin 0.0013; estimate 0.006727, 99% interval 0.006647 to 0.006809, replicates 4,000,000; would catch 1.9%; agree: within 1.4%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=12 theta=200 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 criterion=clade given_galled=true engine=native method=count">
      <system-out>expected 0.05929 (recursion) with margin 0.012; estimate 0.05935, 99% interval 0.05874 to 0.05996, replicates 1,000,000; would catch 1.6%; agree: within 1.2%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=12 theta=200 rho=0.5 recombinations=2 breakpoint=0.3 missing=2 criterion=local given_galled=true engine=native method=count">
      <system-out>expected 0.04574 (recursion) with margin 0.0091; estimate 0.0458, 99% interval 0.04527 to 0.04634, replicates 1,000,000; would catch 1.8%; agree: within 1.4%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=60 theta=100 rho=0.1 recombinations=1 missing=2 engine=native method=particle">
      <system-out>expected 8.885e-8 (recursion) with margin 1.8e-8; estimate 8.806e-8, 99% interval 8.658e-8 to 8.964e-8, replicates 50,000; would catch 3.1%; agree: within 2.6%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=4 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.2024 (recursion) with margin 0.04; estimate 0.2021, 99% interval 0.2014 to 0.2028, replicates 2,000,000; would catch 0.55%; agree: within 0.49%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=20 theta=100 rho=0.1 engine=native method=count">
      <system-out>expected 0.4662 (recursion) with margin 0.093; estimate 0.4665, 99% interval 0.4656 to 0.4674, replicates 2,000,000; would catch 0.3%; agree: within 0.26%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=10 theta=50 rho=1 tract=0.1,0.15 engine=native method=conditional">
      <system-out>expected 0.1696 (recursion) with margin 0.034; estimate 0.1698, 99% interval 0.1691 to 0.1705, replicates 1,000,000; would catch 0.61%; agree: within 0.52%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=12 theta=30 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.3819 (recursion) with margin 0.076; estimate 0.3819, 99% interval 0.381 to 0.3828, replicates 2,000,000; would catch 0.35%; agree: within 0.26%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=20 theta=30 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.4446 (recursion) with margin 0.089; estimate 0.4448, 99% interval 0.4439 to 0.4457, replicates 2,000,000; would catch 0.31%; agree: within 0.25%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=detectable engine=native method=count">
      <system-out>expected 0.2569 (recursion) with margin 0.051; estimate 0.2562, 99% interval 0.2554 to 0.257, replicates 2,000,000; would catch 0.47%; agree: within 0.59%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=unseen engine=native method=count">
      <system-out>expected 0.2338 (recursion) with margin 0.047; estimate 0.2339, 99% interval 0.2331 to 0.2347, replicates 2,000,000; would catch 0.51%; agree: within 0.39%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.3 recombinations=1 effect=silent engine=native method=count">
      <system-out>expected 0.5093 (recursion) with margin 0.098; estimate 0.5099, 99% interval 0.509 to 0.5108, replicates 2,000,000; would catch 0.27%; agree: within 0.3%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=8 theta=10 rho=1 recombinations=0 missing=2 engine=native method=count">
      <system-out>expected 0.4901 (recursion) with margin 0.098; estimate 0.4898, 99% interval 0.4888 to 0.4907, replicates 2,000,000; would catch 0.28%; agree: within 0.25%</system-out>
    </testcase>
    <testcase classname="supported-fraction" name="supported-fraction n=12 theta=10 rho=0 engine=native method=count">
      <system-out>expected 0.5608 (recursion) with margin 0.088; estimate 0.5609, 99% interval 0.5605 to 0.5613, replicates 1,000,000; would catch 0.11%; agree: within 0.088%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=0 engine=native method=count">
      <system-out>expected 0.3183 (recursion) with margin 0.064; estimate 0.3187, 99% interval 0.3179 to 0.3196, replicates 2,000,000; would catch 0.41%; agree: within 0.41%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=0.5 level=1 engine=native method=count">
      <system-out>expected 0.3552 (recursion) with margin 0.071; estimate 0.3552, 99% interval 0.3544 to 0.3561, replicates 2,000,000; would catch 0.38%; agree: within 0.26%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=0.7 engine=native method=count">
      <system-out>expected 2.663 (recursion) with margin 0.53; estimate 2.665, 99% interval 2.659 to 2.672, replicates 1,000,000; would catch 0.36%; agree: within 0.33%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=12 rho=2 engine=native method=count">
      <system-out>expected 13.05 (recursion) with margin 2.6; estimate 13.05, 99% interval 13.02 to 13.08, replicates 1,000,000; would catch 0.33%; agree: within 0.27%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=detectable engine=native method=count">
      <system-out>expected 0.2157 (suite) with margin 0.043; estimate 0.2155, 99% interval 0.2057 to 0.2253, replicates 4,000; would catch 7.1%; agree: within 4.7%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=10 theta=100 rho=1 effect=unseen engine=native method=count">
      <system-out>expected 0.02021 (suite) with margin 0.0081; estimate 0.02283, 99% interval 0.01987 to 0.02594, replicates 5,000; would catch 24%; agree: within 29%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=6 theta=80 growth=10 engine=msprime method=count">
      <system-out>expected 0.4459 (recursion) with margin 0.089; estimate 0.444, 99% interval 0.4153 to 0.473, replicates 2,000; would catch 9.9%; agree: within 6.9%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=5 theta=60 model=little demography=demes:94ee136ba292 samples=A=5 engine=msprime method=count">
      <system-out>expected 0.5244 (recursion) with margin 0.095; estimate 0.5247, 99% interval 0.4911 to 0.5581, replicates 1,500; would catch 9.7%; agree: within 6.5%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=12 theta=80 growth=10 engine=msprime method=count">
      <system-out>expected 0.4655 (recursion) with margin 0.093; estimate 0.4865, 99% interval 0.4575 to 0.5155, replicates 2,000; would catch 9.5%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=8 rho=0.6 recombinations=0 growth=5 engine=msprime method=count">
      <system-out>expected 0.5993 (recursion) with margin 0.08; estimate 0.5916, 99% interval 0.5659 to 0.6169, replicates 2,500; would catch 6.5%; agree: within 5.6%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=8 rho=1 recombinations=1 growth=5 engine=msprime method=count">
      <system-out>expected 0.3383 (recursion) with margin 0.068; estimate 0.321, 99% interval 0.2992 to 0.3434, replicates 3,000; would catch 10%; agree: within 12%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=8 rho=2 growth=5 engine=msprime method=count">
      <system-out>expected 0.557 (recursion) with margin 0.089; estimate 0.5775, 99% interval 0.5486 to 0.606, replicates 2,000; would catch 7.9%; agree: within 8.8%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=2 level=1 growth=5 engine=msprime method=count">
      <system-out>expected 0.3676 (recursion) with margin 0.074; estimate 0.3804, 99% interval 0.3554 to 0.4058, replicates 2,500; would catch 10%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=8 rho=2 growth=5 engine=msprime method=count">
      <system-out>expected 1.911 (recursion) with margin 0.38; estimate 1.877, 99% interval 1.771 to 1.986, replicates 1,500; would catch 8.9%; agree: within 7.4%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=12 theta=200 rho=0.5 growth=5 engine=msprime method=count">
      <system-out>expected 0.5823 (recursion) with margin 0.084; estimate 0.5955, 99% interval 0.5668 to 0.6238, replicates 2,000; would catch 7.5%; agree: within 7.2%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=200 rho=0.5 growth=5 engine=msprime method=count">
      <system-out>expected 0.5288 (recursion) with margin 0.094; estimate 0.52, 99% interval 0.4875 to 0.5524, replicates 1,600; would catch 9.3%; agree: within 7.9%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=20 rho=0.5 recombinations=1 effect=unseen growth=5 engine=msprime method=count">
      <system-out>expected 0.4159 (recursion) with margin 0.083; estimate 0.42, 99% interval 0.3945 to 0.4456, replicates 2,500; would catch 9.6%; agree: within 7.2%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=300 rho=0.5 recombinations=1 missing=1 growth=5 engine=msprime method=count">
      <system-out>expected 0.5116 (recursion) with margin 0.098; estimate 0.534, 99% interval 0.5004 to 0.5674, replicates 1,500; would catch 9.9%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=6 rho=0.6 recombinations=1 model=little engine=msprime method=count">
      <system-out>expected 0.3752 (recursion) with margin 0.075; estimate 0.386, 99% interval 0.361 to 0.4115, replicates 2,500; would catch 10%; agree: within 9.7%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 model=little engine=msprime method=count">
      <system-out>expected 0.5173 (recursion) with margin 0.097; estimate 0.5327, 99% interval 0.4991 to 0.566, replicates 1,500; would catch 9.9%; agree: within 9.5%</system-out>
    </testcase>
    <testcase classname="level" name="level n=10 rho=1 level=1 model=little engine=msprime method=count">
      <system-out>expected 0.4173 (recursion) with margin 0.083; estimate 0.432, 99% interval 0.4034 to 0.4609, replicates 2,000; would catch 11%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=10 rho=1 model=little engine=msprime method=count">
      <system-out>expected 2.242 (recursion) with margin 0.45; estimate 2.188, 99% interval 2.092 to 2.286, replicates 1,500; would catch 6.8%; agree: within 6.7%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=8 rho=3 model=little growth=5 engine=msprime method=count">
      <system-out>expected 0.4744 (recursion) with margin 0.095; estimate 0.4893, 99% interval 0.4558 to 0.5229, replicates 1,500; would catch 11%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=12 theta=100 rho=0.4 model=little engine=msprime method=count">
      <system-out>expected 0.4401 (recursion) with margin 0.088; estimate 0.433, 99% interval 0.4044 to 0.4619, replicates 2,000; would catch 10%; agree: within 8.2%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=100 rho=0.4 model=little engine=msprime method=count">
      <system-out>expected 0.4106 (recursion) with margin 0.082; estimate 0.411, 99% interval 0.3827 to 0.4398, replicates 2,000; would catch 11%; agree: within 7.2%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.4 recombinations=1 effect=unseen model=little engine=msprime method=count">
      <system-out>expected 0.2346 (recursion) with margin 0.047; estimate 0.2329, 99% interval 0.2194 to 0.2466, replicates 6,500; would catch 9%; agree: within 6.5%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=200 rho=0.4 recombinations=1 missing=1 criterion=clade model=little engine=msprime method=count">
      <system-out>expected 0.3776 (recursion) with margin 0.076; estimate 0.3712, 99% interval 0.3464 to 0.3965, replicates 2,500; would catch 10%; agree: within 8.3%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=5 theta=20 rho=10 model=little engine=msprime method=count">
      <system-out>expected 0.7512 (recursion) with margin 0.05; estimate 0.7487, 99% interval 0.7316 to 0.7652, replicates 4,500; would catch 3.4%; agree: within 2.7%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=5 theta=20 rho=10 gametes=unrooted model=little engine=msprime method=count">
      <system-out>expected 0.4501 (recursion) with margin 0.09; estimate 0.4365, 99% interval 0.4079 to 0.4654, replicates 2,000; would catch 9.9%; agree: within 9.4%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=4 theta=10 rho=2 breakpoint=0.3 engine=msprime method=count">
      <system-out>expected 0.4812 (recursion) with margin 0.096; estimate 0.488, 99% interval 0.4545 to 0.5216, replicates 1,500; would catch 11%; agree: within 8.5%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=5 theta=40 rho=10 missing=1 model=little growth=5 engine=msprime method=count">
      <system-out>expected 0.5602 (recursion) with margin 0.088; estimate 0.5455, 99% interval 0.5165 to 0.5743, replicates 2,000; would catch 7.9%; agree: within 7.9%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=6 theta=80 growth=10 engine=native method=count">
      <system-out>expected 0.4459 (recursion) with margin 0.089; estimate 0.4465, 99% interval 0.4446 to 0.4484, replicates 450,000; would catch 0.65%; agree: within 0.58%</system-out>
    </testcase>
    <testcase classname="tree-recoverable" name="tree-recoverable n=5 theta=60 model=little demography=demes:94ee136ba292 samples=A=5 engine=native method=count">
      <system-out>expected 0.5244 (recursion) with margin 0.095; estimate 0.523, 99% interval 0.5208 to 0.5251, replicates 350,000; would catch 0.63%; agree: within 0.69%</system-out>
    </testcase>
    <testcase classname="lineage-recoverable" name="lineage-recoverable n=12 theta=80 growth=10 engine=native method=count">
      <system-out>expected 0.4655 (recursion) with margin 0.093; estimate 0.4661, 99% interval 0.4641 to 0.468, replicates 450,000; would catch 0.63%; agree: within 0.54%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=8 rho=0.6 recombinations=0 growth=5 engine=native method=count">
      <system-out>expected 0.5993 (recursion) with margin 0.08; estimate 0.5996, 99% interval 0.5971 to 0.6021, replicates 250,000; would catch 0.65%; agree: within 0.48%</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=8 rho=1 recombinations=1 growth=5 engine=native method=count">
      <system-out>expected 0.3383 (recursion) with margin 0.068; estimate 0.3381, 99% interval 0.3366 to 0.3395, replicates 700,000; would catch 0.66%; agree: within 0.49%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=8 rho=2 growth=5 engine=native method=count">
      <system-out>expected 0.557 (recursion) with margin 0.089; estimate 0.5552, 99% interval 0.5528 to 0.5575, replicates 300,000; would catch 0.64%; agree: within 0.75%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=2 level=1 growth=5 engine=native method=count">
      <system-out>expected 0.3676 (recursion) with margin 0.074; estimate 0.3673, 99% interval 0.3658 to 0.3689, replicates 650,000; would catch 0.64%; agree: within 0.5%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=8 rho=2 growth=5 engine=native method=count">
      <system-out>expected 1.911 (recursion) with margin 0.38; estimate 1.912, 99% interval 1.906 to 1.918, replicates 500,000; would catch 0.46%; agree: within 0.35%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=12 theta=200 rho=0.5 growth=5 engine=native method=count">
      <system-out>expected 0.5823 (recursion) with margin 0.084; estimate 0.5822, 99% interval 0.5799 to 0.5845, replicates 300,000; would catch 0.61%; agree: within 0.43%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=200 rho=0.5 growth=5 engine=native method=count">
      <system-out>expected 0.5288 (recursion) with margin 0.094; estimate 0.5287, 99% interval 0.5265 to 0.5309, replicates 350,000; would catch 0.63%; agree: within 0.43%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=20 rho=0.5 recombinations=1 effect=unseen growth=5 engine=native method=count">
      <system-out>expected 0.4159 (recursion) with margin 0.083; estimate 0.4157, 99% interval 0.4139 to 0.4175, replicates 500,000; would catch 0.66%; agree: within 0.48%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=300 rho=0.5 recombinations=1 missing=1 growth=5 engine=native method=count">
      <system-out>expected 0.5116 (recursion) with margin 0.098; estimate 0.5109, 99% interval 0.5098 to 0.512, replicates 1,400,000; would catch 0.65%; agree: within 0.36%; second look, after p-value 0.0022</system-out>
    </testcase>
    <testcase classname="recombination-count" name="recombination-count n=6 rho=0.6 recombinations=1 model=little engine=native method=count">
      <system-out>expected 0.3752 (recursion) with margin 0.075; estimate 0.3757, 99% interval 0.3741 to 0.3773, replicates 600,000; would catch 0.66%; agree: within 0.57%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=10 rho=1 model=little engine=native method=count">
      <system-out>expected 0.5173 (recursion) with margin 0.097; estimate 0.5166, 99% interval 0.5144 to 0.5188, replicates 350,000; would catch 0.64%; agree: within 0.57%</system-out>
    </testcase>
    <testcase classname="level" name="level n=10 rho=1 level=1 model=little engine=native method=count">
      <system-out>expected 0.4173 (recursion) with margin 0.083; estimate 0.4177, 99% interval 0.4159 to 0.4194, replicates 500,000; would catch 0.66%; agree: within 0.52%</system-out>
    </testcase>
    <testcase classname="mean-events" name="mean-events n=10 rho=1 model=little engine=native method=count">
      <system-out>expected 2.242 (recursion) with margin 0.45; estimate 2.245, 99% interval 2.239 to 2.25, replicates 500,000; would catch 0.37%; agree: within 0.35%</system-out>
    </testcase>
    <testcase classname="galled" name="galled n=8 rho=3 model=little growth=5 engine=native method=count">
      <system-out>expected 0.4744 (recursion) with margin 0.095; estimate 0.4755, 99% interval 0.4735 to 0.4775, replicates 400,000; would catch 0.66%; agree: within 0.68%</system-out>
    </testcase>
    <testcase classname="crossover-detectable" name="crossover-detectable n=12 theta=100 rho=0.4 model=little engine=native method=count">
      <system-out>expected 0.4401 (recursion) with margin 0.088; estimate 0.4405, 99% interval 0.4387 to 0.4423, replicates 500,000; would catch 0.63%; agree: within 0.5%</system-out>
    </testcase>
    <testcase classname="conversion-detectable" name="conversion-detectable n=12 theta=100 rho=0.4 model=little engine=native method=count">
      <system-out>expected 0.4106 (recursion) with margin 0.082; estimate 0.4107, 99% interval 0.409 to 0.4124, replicates 550,000; would catch 0.64%; agree: within 0.44%</system-out>
    </testcase>
    <testcase classname="event-share" name="event-share n=12 theta=10 rho=0.4 recombinations=1 effect=unseen model=little engine=native method=count">
      <system-out>expected 0.2346 (recursion) with margin 0.047; estimate 0.2348, 99% interval 0.2339 to 0.2357, replicates 1,500,000; would catch 0.58%; agree: within 0.47%</system-out>
    </testcase>
    <testcase classname="arg-recoverable" name="arg-recoverable n=8 theta=200 rho=0.4 recombinations=1 missing=1 criterion=clade model=little engine=native method=count">
      <system-out>expected 0.3776 (recursion) with margin 0.076; estimate 0.3772, 99% interval 0.3756 to 0.3788, replicates 600,000; would catch 0.65%; agree: within 0.54%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=5 theta=20 rho=10 model=little engine=native method=count">
      <system-out>expected 0.7512 (recursion) with margin 0.05; estimate 0.7517, 99% interval 0.7488 to 0.7546, replicates 150,000; would catch 0.59%; agree: within 0.46%</system-out>
    </testcase>
    <testcase classname="any-incompatibility" name="any-incompatibility n=5 theta=20 rho=10 gametes=unrooted model=little engine=native method=count">
      <system-out>expected 0.4501 (recursion) with margin 0.09; estimate 0.4504, 99% interval 0.4485 to 0.4524, replicates 450,000; would catch 0.65%; agree: within 0.5%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=4 theta=10 rho=2 breakpoint=0.3 engine=native method=count">
      <system-out>expected 0.4812 (recursion) with margin 0.096; estimate 0.4802, 99% interval 0.4781 to 0.4822, replicates 400,000; would catch 0.65%; agree: within 0.63%</system-out>
    </testcase>
    <testcase classname="clades-recoverable" name="clades-recoverable n=5 theta=40 rho=10 missing=1 model=little growth=5 engine=native method=count">
      <system-out>expected 0.5602 (recursion) with margin 0.088; estimate 0.5603, 99% interval 0.558 to 0.5626, replicates 300,000; would catch 0.64%; agree: within 0.44%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=12 theta=0 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 1 (recursion) with margin 0.2; estimate 1, 99% interval 0.99676 to 1.0033, replicates 1,000,000; would catch –; agree: within 0.33%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=12 theta=0 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.4907 (recursion) with margin 0.098; estimate 0.4921, 99% interval 0.4902 to 0.4939, replicates 500,000; would catch 0.57%; agree: within 0.66%</system-out>
    </testcase>
    <testcase classname="detectable-changes" name="detectable-changes n=12 theta=100 rho=0.3 recombinations=1 engine=native method=count">
      <system-out>expected 0.4523 (recursion) with margin 0.09; estimate 0.4524, 99% interval 0.4509 to 0.4539, replicates 700,000; would catch 0.52%; agree: within 0.37%</system-out>
    </testcase>
    <testcase classname="span-support" name="span-support n=12 theta=10 rho=0 engine=native method=count">
      <system-out>expected 0.5608 (recursion) with margin 0.088; estimate 0.5611, 99% interval 0.5602 to 0.562, replicates 200,000; would catch 0.25%; agree: within 0.23%</system-out>
    </testcase>
    <testcase classname="parsimonious" name="parsimonious n=12 theta=100 rho=0.4 recombinations=1 model=little engine=msprime method=count">
      <system-out>expected 0.4401 (recursion) with margin 0.088; estimate 0.433, 99% interval 0.4044 to 0.4619, replicates 2,000; would catch 10%; agree: within 8.2%</system-out>
    </testcase>
    <testcase classname="minimum-events" name="minimum-events n=12 theta=100 rho=0.4 recombinations=1 model=little engine=msprime method=count">
      <system-out>expected 0.4401 (recursion) with margin 0.088; estimate 0.433, 99% interval 0.4044 to 0.4617, replicates 2,000; would catch 10%; agree: within 8.2%</system-out>
    </testcase>
    <testcase classname="galled-tree-fits" name="galled-tree-fits n=12 theta=100 rho=1 given_galled=true model=little engine=msprime method=count">
      <system-out>expected 1 (recursion) with margin 0.01; estimate 1, 99% interval 0.99121 to 1, replicates 600; would catch –; agree: within 0.88%</system-out>
    </testcase>
    <testcase classname="parsimonious" name="parsimonious n=16 theta=200 rho=1 recombinations=2 given_galled=true model=little engine=msprime method=count">
      <system-out>expected 0.09691 (recursion) with margin 0.058; estimate 0.091, 99% interval 0.07518 to 0.1088, replicates 2,000; would catch 29%; agree: within 23%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=12 theta=30 rho=2 breakpoint=0.3 engine=msprime method=count">
      <system-out>expected 0.08194 (recursion) with margin 0.016; estimate 0.0814, 99% interval 0.07541 to 0.08798, replicates 3,000; would catch –; agree: within 8%</system-out>
    </testcase>
    <testcase classname="incompatible-pairs" name="incompatible-pairs n=10 theta=30 rho=10 breakpoint=0.3 model=little engine=msprime method=count">
      <system-out>expected 265 (recursion) with margin 53; estimate 250.5, 99% interval 228.7 to 274.3, replicates 1,500; would catch –; agree: within 14%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=12 theta=20 rho=50 gametes=unrooted missing_calls=0.1 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.1824 (recursion) with margin 0.036; estimate 0.179, 99% interval 0.1661 to 0.1927, replicates 1,200; would catch 12%; agree: within 9%</system-out>
    </testcase>
    <testcase classname="incompatible-pairs" name="incompatible-pairs n=6 theta=20 rho=20 gametes=unrooted missing_calls=0.1 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 35.92 (recursion) with margin 7.2; estimate 35.14, 99% interval 32.07 to 38.42, replicates 1,500; would catch 15%; agree: within 11%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=50 theta=10 rho=100 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 0.3417 (recursion) with margin 0.068; estimate 0.3362, 99% interval 0.3181 to 0.3559, replicates 400; would catch –; agree: within 7%</system-out>
    </testcase>
    <testcase classname="incompatible-pairs" name="incompatible-pairs n=50 theta=10 rho=100 model=little loci=continuous engine=msprime method=count">
      <system-out>expected 263.9 (recursion) with margin 53; estimate 271.8, 99% interval 255.9 to 288.4, replicates 400; would catch 10%; agree: within 9.3%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=8 theta=20 rho=2 breakpoint=0.3 engine=native method=count">
      <system-out>expected 0.07084 (recursion) with margin 0.014; estimate 0.07095, 99% interval 0.06972 to 0.07221, replicates 100,000; would catch 2.8%; agree: within 2%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=10 theta=30 rho=10 model=little engine=native method=count">
      <system-out>expected 0.1719 (recursion) with margin 0.034; estimate 0.172, 99% interval 0.1714 to 0.1726, replicates 600,000; would catch 0.53%; agree: within 0.37%</system-out>
    </testcase>
    <testcase classname="site-conflict" name="site-conflict n=50 theta=0 rho=100 gametes=unrooted model=little engine=native method=count">
      <system-out>expected 0.3365 (recursion) with margin 0.067; estimate 0.3345, 99% interval 0.3312 to 0.3379, replicates 10,000; would catch 1.6%; agree: within 1.6%</system-out>
    </testcase>
    <testcase classname="incompatible-pairs" name="incompatible-pairs n=10 theta=30 rho=10 model=little engine=native method=count">
      <system-out>expected 315.5 (recursion) with margin 63; estimate 315.6, 99% interval 314.3 to 316.9, replicates 800,000; would catch 0.62%; agree: within 0.45%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=10 theta=0 rho=100 model=smc-prime loci=continuous engine=msprime method=count">
      <system-out>expected 282.9 (recursion) with margin 57; estimate 284.2, 99% interval 279.5 to 288.8, replicates 400; would catch 2.6%; agree: within 2.1%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=10 theta=0 rho=100 model=smc loci=continuous engine=msprime method=count">
      <system-out>expected 282.9 (recursion) with margin 57; estimate 281.9, 99% interval 277.6 to 286.2, replicates 400; would catch 2.5%; agree: within 1.9%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=4 theta=0 rho=100 model=smc-prime loci=continuous engine=msprime method=count">
      <system-out>expected 42.22 (recursion) with margin 8.4; estimate 41.67, 99% interval 39.87 to 43.44, replicates 400; would catch 6.8%; agree: within 5.6%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=10 theta=0 rho=100 model=smc-prime loci=continuous engine=msprime method=count">
      <system-out>expected 118.3 (recursion) with margin 24; estimate 119.3, 99% interval 116.7 to 121.9, replicates 400; would catch 3.5%; agree: within 3.1%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=2 theta=0 rho=100 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 100 (recursion) with margin 20; estimate 100.1, 99% interval 99.02 to 101.2, replicates 5,000; would catch 1.7%; agree: within 1.3%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=200 theta=0 rho=100 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 587.3 (recursion) with margin 117; estimate 586.5, 99% interval 585 to 588.1, replicates 5,000; would catch 0.4%; agree: within 0.39%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=2 theta=0 rho=100 model=smc loci=continuous engine=native method=count">
      <system-out>expected 100 (recursion) with margin 20; estimate 99.69, 99% interval 98.62 to 100.7, replicates 5,000; would catch 1.6%; agree: within 1.4%</system-out>
    </testcase>
    <testcase classname="ancestral-events" name="ancestral-events n=200 theta=0 rho=100 model=smc loci=continuous engine=native method=count">
      <system-out>expected 587.3 (recursion) with margin 117; estimate 587.6, 99% interval 586.1 to 589.1, replicates 5,000; would catch 0.39%; agree: within 0.31%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=3 theta=0 rho=100 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 22.22 (recursion) with margin 4.4; estimate 22.1, 99% interval 21.73 to 22.47, replicates 5,000; would catch 2.6%; agree: within 2.2%</system-out>
    </testcase>
    <testcase classname="topology-changes" name="topology-changes n=200 theta=0 rho=100 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 407.9 (recursion) with margin 82; estimate 407.4, 99% interval 406.3 to 408.5, replicates 5,000; would catch 0.42%; agree: within 0.39%</system-out>
    </testcase>
    <testcase classname="span-support" name="span-support n=12 theta=20 rho=0 model=smc-prime growth=5 loci=continuous engine=native method=count">
      <system-out>expected 0.5204 (recursion) with margin 0.096; estimate 0.5211, 99% interval 0.5193 to 0.5229, replicates 50,000; would catch 0.53%; agree: within 0.49%</system-out>
    </testcase>
    <testcase classname="detectable-changes" name="detectable-changes n=20 theta=30 rho=30 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 11.07 (suite) with margin 2.2; estimate 11.06, 99% interval 10.52 to 11.62, replicates 300; would catch 8.2%; agree: within 5.1%</system-out>
    </testcase>
    <testcase classname="hudson-kaplan" name="hudson-kaplan n=20 theta=30 rho=30 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 11.25 (suite) with margin 2.3; estimate 11.31, 99% interval 10.87 to 11.75, replicates 300; would catch 6.3%; agree: within 4.4%</system-out>
    </testcase>
    <testcase classname="span-support" name="span-support n=20 theta=30 rho=30 model=smc-prime loci=continuous engine=native method=count">
      <system-out>expected 0.4552 (suite) with margin 0.091; estimate 0.462, 99% interval 0.449 to 0.475, replicates 300; would catch 4.6%; agree: within 4.4%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=1 level=2 engine=msprime method=count">
      <system-out>expected 0.1577 (recursion) with margin 0.032; estimate 0.1605, 99% interval 0.1515 to 0.1697, replicates 11,000; would catch 8.8%; agree: within 7.6%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=1 level=3 engine=msprime method=count">
      <system-out>expected 0.1191 (recursion) with margin 0.024; estimate 0.1181, 99% interval 0.1103 to 0.1262, replicates 11,000; would catch 10%; agree: within 7.5%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=1 level=2 engine=native method=count">
      <system-out>expected 0.1577 (recursion) with margin 0.032; estimate 0.1578, 99% interval 0.1571 to 0.1585, replicates 2,000,000; would catch 0.64%; agree: within 0.47%</system-out>
    </testcase>
    <testcase classname="level" name="level n=8 rho=1 level=3 engine=native method=count">
      <system-out>expected 0.1191 (recursion) with margin 0.024; estimate 0.119, 99% interval 0.1184 to 0.1196, replicates 2,000,000; would catch 0.76%; agree: within 0.61%</system-out>
    </testcase>
    <testcase classname="level" name="level n=6 rho=3 level=2 growth=5 engine=native method=count">
      <system-out>expected 0.2056 (recursion) with margin 0.041; estimate 0.2062, 99% interval 0.2049 to 0.2075, replicates 650,000; would catch 0.96%; agree: within 0.92%</system-out>
    </testcase>
    <testcase classname="level" name="level n=6 rho=3 level=3 growth=5 engine=native method=count">
      <system-out>expected 0.1477 (recursion) with margin 0.03; estimate 0.1475, 99% interval 0.1464 to 0.1487, replicates 650,000; would catch 1.2%; agree: within 0.92%</system-out>
    </testcase>
    <testcase classname="level-moves" name="level-moves n=6 theta=0 rho=1 level=2 engine=msprime method=count">
      <system-out>expected 0 (recursion) with margin 0.2; estimate 0.04351, 99% interval 0 to 0.1012, replicates 3,000; would catch –; agree: rates within 11%, weighted by use; 167 of 231 moves were too rare to judge</system-out>
    </testcase>
    <testcase classname="level-moves" name="level-moves n=6 theta=0 rho=1 level=3 engine=msprime method=count">
      <system-out>expected 0 (recursion) with margin 0.2; estimate 0.04897, 99% interval 0 to 0.1131, replicates 3,000; would catch –; agree: rates within 12%, weighted by use; 371 of 451 moves were too rare to judge</system-out>
    </testcase>
    <testcase classname="level-moves" name="level-moves n=6 theta=0 rho=3 level=2 growth=5 engine=native method=count">
      <system-out>expected 0 (recursion) with margin 0.2; estimate 0.03925, 99% interval 0 to 0.0871, replicates 6,000; would catch –; agree: rates within 8.8%, weighted by use; 248 of 352 moves were too rare to judge</system-out>
    </testcase>
    <testcase classname="level-moves" name="level-moves n=6 theta=0 rho=3 level=3 growth=5 engine=native method=count">
      <system-out>expected 0 (recursion) with margin 0.2; estimate 0.04538, 99% interval 0 to 0.1013, replicates 6,000; would catch –; agree: rates within 11%, weighted by use; 714 of 851 moves were too rare to judge</system-out>
    </testcase>
  </testsuite>
</testsuites>
