// The address of each core's registers, and its number of queues.
//
// `make docs` writes this file from the table of algorithms. A block that several cores share uses
// the names of the first algorithm that has the register, such as RedMin in the whole RED family.
package aqm_addr_pkg;

  // No one core uses all of these.
  /* verilator lint_off UNUSEDPARAM */

  localparam int RedWeightShift = 0;
  localparam int RedInBytes     = 1;
  localparam int RedNs2         = 2;
  localparam int RedEcn         = 3;
  localparam int RedMin         = 4;
  localparam int RedMax         = 5;
  localparam int RedScale       = 6;
  localparam int RedSlope       = 7;
  localparam int RedSeed        = 31;

  localparam int GredWeightShift = 0;
  localparam int GredInBytes     = 1;
  localparam int GredNs2         = 2;
  localparam int GredEcn         = 3;
  localparam int GredMin         = 4;
  localparam int GredMax         = 5;
  localparam int GredScale       = 6;
  localparam int GredSlope       = 7;
  localparam int GredDmax        = 8;
  localparam int GredMaxP        = 9;
  localparam int GredUpperScale  = 10;
  localparam int GredUpperSlope  = 11;
  localparam int GredSeed        = 31;

  localparam int DgredWeightShift = 0;
  localparam int DgredInBytes     = 1;
  localparam int DgredNs2         = 2;
  localparam int DgredEcn         = 3;
  localparam int DgredMin         = 4;
  localparam int DgredMax         = 5;
  localparam int DgredGap         = 8;
  localparam int DgredMaxP        = 9;
  localparam int DgredFloor       = 12;
  localparam int DgredCeiling     = 13;
  localparam int DgredTarget      = 14;
  localparam int DgredSeed        = 31;

  localparam int SdgredWeightShift = 0;
  localparam int SdgredInBytes     = 1;
  localparam int SdgredNs2         = 2;
  localparam int SdgredEcn         = 3;
  localparam int SdgredMin         = 4;
  localparam int SdgredMax         = 5;
  localparam int SdgredGap         = 8;
  localparam int SdgredMaxP        = 9;
  localparam int SdgredFloor       = 12;
  localparam int SdgredCeiling     = 13;
  localparam int SdgredResets      = 14;
  localparam int SdgredSeed        = 31;

  localparam int AredWeightShift = 0;
  localparam int AredInBytes     = 1;
  localparam int AredNs2         = 2;
  localparam int AredEcn         = 3;
  localparam int AredMin         = 4;
  localparam int AredMax         = 5;
  localparam int AredScale       = 6;
  localparam int AredSlope       = 7;
  localparam int AredDmax        = 8;
  localparam int AredMaxP        = 9;
  localparam int AredUpperScale  = 10;
  localparam int AredUpperSlope  = 11;
  localparam int AredLow         = 12;
  localparam int AredHigh        = 13;
  localparam int AredInterval    = 14;
  localparam int AredAlpha       = 15;
  localparam int AredBeta        = 16;
  localparam int AredBottom      = 17;
  localparam int AredTop         = 18;
  localparam int AredWait        = 30;
  localparam int AredSeed        = 31;

  localparam int TredWeightShift = 0;
  localparam int TredInBytes     = 1;
  localparam int TredNs2         = 2;
  localparam int TredEcn         = 3;
  localparam int TredMin         = 4;
  localparam int TredMax         = 5;
  localparam int TredScale       = 6;
  localparam int TredSlope       = 7;
  localparam int TredMaxP        = 9;
  localparam int TredSeed        = 31;

  localparam int MredWeightShift = 0;
  localparam int MredInBytes     = 1;
  localparam int MredNs2         = 2;
  localparam int MredEcn         = 3;
  localparam int MredMin         = 4;
  localparam int MredMax         = 5;
  localparam int MredScale       = 6;
  localparam int MredSlope       = 7;
  localparam int MredEnd         = 8;
  localparam int MredMaxP        = 9;
  localparam int MredUpperScale  = 10;
  localparam int MredUpperSlope  = 11;
  localparam int MredSeed        = 31;

  localparam int AqmrdWeightShift = 0;
  localparam int AqmrdInBytes     = 1;
  localparam int AqmrdNs2         = 2;
  localparam int AqmrdEcn         = 3;
  localparam int AqmrdMin         = 4;
  localparam int AqmrdMax         = 5;
  localparam int AqmrdMaxP        = 9;
  localparam int AqmrdFloor       = 12;
  localparam int AqmrdCeiling     = 13;
  localparam int AqmrdLowest      = 14;
  localparam int AqmrdSeed        = 31;

  localparam int PiTarget       = 0;
  localparam int PiEcn          = 1;
  localparam int PiProportional = 2;
  localparam int PiIntegral     = 3;
  localparam int PiSeed         = 31;

  localparam int RemTarget     = 0;
  localparam int RemEcn        = 1;
  localparam int RemPerArrival = 2;
  localparam int RemPerWaiting = 3;
  localparam int RemPerPeriod  = 4;
  localparam int RemSeed       = 31;

  localparam int LaqTarget    = 0;
  localparam int LaqGamma     = 2;
  localparam int LaqWM        = 3;
  localparam int LaqLastPlace = 4;
  localparam int LaqSeed      = 31;

  localparam int MvacR      = 0;
  localparam int MvacEcn    = 1;
  localparam int MvacSShift = 2;
  localparam int MvacG      = 3;
  localparam int MvacEps0   = 4;
  localparam int MvacSeed   = 31;

  localparam int BlueUp   = 0;
  localparam int BlueDown = 1;
  localparam int BlueHold = 2;
  localparam int BlueEcn  = 3;
  localparam int BlueSeed = 31;

  localparam int NewqueUp             = 0;
  localparam int NewqueDown           = 1;
  localparam int NewqueHold           = 2;
  localparam int NewqueEcn            = 3;
  localparam int NewqueOverload       = 4;
  localparam int NewqueLastPlace      = 5;
  localparam int NewqueOnlyOverloaded = 6;
  localparam int NewqueSeed           = 31;

  localparam int SfqLimit = 0;
  localparam int SfqMask  = 1;
  localparam int SfqShare = 2;

  localparam int CodelTarget      = 0;
  localparam int CodelScale       = 1;
  localparam int CodelRate        = 2;
  localparam int CodelMtu         = 3;
  localparam int CodelEcn         = 4;
  localparam int CodelCeThreshold = 5;
  localparam int CodelFirstCount  = 6;

  localparam int PieTarget      = 0;
  localparam int PieAlpha       = 1;
  localparam int PieBeta        = 2;
  localparam int PieMaxBurst    = 3;
  localparam int PieMaxStep     = 4;
  localparam int PieEcnLimit    = 5;
  localparam int PieBypass      = 6;
  localparam int PieDerandomise = 7;
  localparam int PieMinGap      = 8;
  localparam int PieMaxGap      = 9;
  localparam int PieSeed        = 31;

  localparam int Dualpi2Target       = 0;
  localparam int Dualpi2Alpha        = 1;
  localparam int Dualpi2Beta         = 2;
  localparam int Dualpi2Coupling     = 3;
  localparam int Dualpi2RampStart    = 4;
  localparam int Dualpi2RampSlope    = 5;
  localparam int Dualpi2StepPackets  = 6;
  localparam int Dualpi2MinBacklog   = 7;
  localparam int Dualpi2Ecn          = 8;
  localparam int Dualpi2ClassicShare = 9;

  localparam int FqCodelTarget      = 0;
  localparam int FqCodelScale       = 1;
  localparam int FqCodelRate        = 2;
  localparam int FqCodelMtu         = 3;
  localparam int FqCodelEcn         = 4;
  localparam int FqCodelCeThreshold = 5;
  localparam int FqCodelMask        = 6;
  localparam int FqCodelFirstCredit = 7;
  localparam int FqCodelRefill      = 8;

  localparam int StepByDelay    = 0;
  localparam int StepInBytes    = 1;
  localparam int StepPassNonEct = 2;
  localparam int StepEcn        = 3;
  localparam int StepMin        = 4;
  localparam int StepMax        = 5;
  localparam int StepScale      = 6;
  localparam int StepSlope      = 7;
  localparam int StepSeed       = 31;
  /* verilator lint_on UNUSEDPARAM */

  // How many queues share the buffer of the algorithm with this name.
  function automatic int queues(input logic [127:0] algorithm);
    queues = 1;
    if (algorithm == 128'("sfq")) queues = 16;
    if (algorithm == 128'("dualpi2")) queues = 2;
    if (algorithm == 128'("fq_codel")) queues = 1024;
  endfunction

endpackage
