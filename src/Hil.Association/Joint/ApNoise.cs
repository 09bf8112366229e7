namespace Hil.Association.Joint;

/// <summary>
/// The noise that joint design assumes at one AP's output, in units of the power that one switched element delivers.
/// </summary>
/// <param name="Element">
/// For each unit of |weight|^2: thermal noise, its distortion, and the calibration's error.
/// </param>
/// <param name="Receiver">Added after the feeder.</param>
/// <param name="DriveError">The power by which real drives are expected to miss the relaxed output.</param>
internal readonly record struct ApNoise(double Element, double Receiver, double DriveError, int ElementCount)
{
    /// <summary>
    /// The echoes of many streams fill every mode, and the ascent then spends its steps on modes too weak to matter.
    /// This much noise at each element, over the incident power, hides them. Tuned on rooms and factories of 96
    /// streams.
    /// </summary>
    private const double ManyEchoesFloor = 1e-3;
    private const int ManyStreams = 32;

    /// <summary>Keeps the noise above zero in a hall that has none.</summary>
    private const double NumericalFloor = 1e-11;

    /// <summary>A typical pattern has the |weights|^2 of one element in this many. Chosen by judgement.</summary>
    private const int ElementsPerLitElement = 3;

    /// <summary>All the noise to expect, for each element that is on.</summary>
    public double Typical => Element + (ElementsPerLitElement * (Receiver + DriveError) / ElementCount);

    /// <param name="incidentWatts">The power of all streams at one element.</param>
    public static ApNoise Of(
        ApState state,
        int streamCount,
        RelaxedAmplitudes amplitudes,
        double incidentWatts,
        double driveError
    )
    {
        var floor = state.HasEchoes && streamCount >= ManyStreams ? ManyEchoesFloor : NumericalFloor;
        var thermal = state.ElementWatts / incidentWatts / state.Quality;
        var calibration = state.Uncertainty * state.Uncertainty;
        var receiver = state.ReceiverWatts / incidentWatts / (amplitudes.RmsSwing * amplitudes.RmsSwing);
        return new ApNoise(thermal + calibration + floor, receiver, driveError, amplitudes.Count);
    }
}
