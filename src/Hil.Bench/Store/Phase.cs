namespace Hil.Bench.Store;

/// <summary>What a chunk of readings was taken for. The numbers are stored, and never change.</summary>
public enum Phase
{
    /// <summary>A block of the calibration plan.</summary>
    Calibration = 0,

    /// <summary>The step response that gives the settling time.</summary>
    Settling = 1,

    /// <summary>Patterns measured again after a pause, to see how far the bench has drifted.</summary>
    Reference = 2,

    /// <summary>The quick check of a stored calibration.</summary>
    Check = 3,

    /// <summary>A capture with nothing sent.</summary>
    Noise = 4,

    /// <summary>The gain of the range, when one surface stands in for every AP.</summary>
    RangeGain = 5,

    /// <summary>The streams under one probe of an interval.</summary>
    Probe = 6,

    /// <summary>The streams under the data pattern of an interval.</summary>
    Data = 7,

    /// <summary>The probe of the pass that ignores the calibration.</summary>
    UncalibratedProbe = 8,

    /// <summary>As <see cref="Data"/>, in the second pass that is made without a calibration.</summary>
    UncalibratedData = 9,

    /// <summary>The patterns from which a field is learnt.</summary>
    FieldSweep = 10,

    /// <summary>
    /// Algorithm 1's pattern at index 0 and joint design's at index 1, measured to choose between them.
    /// </summary>
    Trial = 11,

    /// <summary>Algorithm 1's pattern at the moments of the data, for comparison.</summary>
    PaperData = 12,

    /// <summary>As <see cref="FieldSweep"/>, in the pass that ignores the calibration.</summary>
    UncalibratedFieldSweep = 13,

    /// <summary>As <see cref="Trial"/>, in the pass that ignores the calibration.</summary>
    UncalibratedTrial = 14,

    /// <summary>As <see cref="PaperData"/>, in the pass that ignores the calibration.</summary>
    UncalibratedPaperData = 15,

    /// <summary>
    /// What a <see cref="Procedures.SurfaceProcedure"/> asked for, such as the patterns of <c>hil measure</c>.
    /// </summary>
    Measurement = 16,

    /// <summary>
    /// The sweeps from which a time gate made another chunk's readings, with a chunk for each frequency.
    /// </summary>
    GateSweep = 17,

    /// <summary>The sweeps in which a time gate looked for the direct path.</summary>
    GateSearch = 18,
}
