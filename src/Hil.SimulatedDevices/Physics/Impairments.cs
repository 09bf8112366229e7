using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics.Surfaces;
using Hil.SimulatedDevices.Receivers;

namespace Hil.SimulatedDevices.Physics;

/// <summary>
/// How a simulated surface and its receiver differ from the nominal ones. The defaults are the paper's: none.
/// </summary>
internal sealed record Impairments
{
    /// <summary>eta: the share of an element's power that reaches the feeder.</summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>Nepers a metre beyond the nominal guided attenuation.</summary>
    public double FeederLoss { get; init; }

    /// <summary>The true guided wavenumber is the nominal one times one plus this.</summary>
    public double WavenumberError { get; init; }

    /// <summary>Standard deviation over the elements.</summary>
    public double GainErrorDb { get; init; }

    /// <summary>Standard deviation over the elements.</summary>
    public double PhaseErrorDegrees { get; init; }

    /// <summary>An off element's amplitude over an on element's.</summary>
    public double OffLeakage { get; init; }

    /// <summary>The amplitude that bypasses the elements.</summary>
    public double DirectLeakage { get; init; }

    /// <summary>Elements that never radiate.</summary>
    public int DeadElements { get; init; }

    /// <summary>Elements that stay on.</summary>
    public int StuckElements { get; init; }

    /// <summary>|K| between nearest neighbours. It falls with the square of the distance.</summary>
    public double Coupling { get; init; }

    /// <summary>How many rings of neighbours an element couples to.</summary>
    public int CouplingRings { get; init; } = 2;

    public CouplingKind CouplingKind { get; init; }

    /// <summary>When set, levels follow this diode's bias curve instead of a straight line.</summary>
    public Varactor? Varactor { get; init; }

    /// <summary>
    /// The hertz at which an element at its highest level resonates. Without it, elements respond alike at all
    /// frequencies.
    /// </summary>
    public double? Resonance { get; init; }

    /// <summary>epsilon: the RF chain passes this share of the power and turns the rest into distortion.</summary>
    public double RfChainQuality { get; init; } = 1;

    /// <summary>Watts added after the feeder.</summary>
    public double ReceiverNoise { get; init; }

    /// <summary>Each receiver's oscillator is off the UAVs' by up to this many hertz.</summary>
    public double FrequencyOffset { get; init; } = 5000;

    /// <summary>Phase drift for every thousand patterns latched.</summary>
    public double DriftDegrees { get; init; }

    /// <summary>Gain drift for every thousand patterns latched.</summary>
    public double DriftDb { get; init; }

    /// <summary>Seconds in which the response covers all but 1/e of a step.</summary>
    public double TimeConstant { get; init; }

    /// <summary>From the calibration antenna to the surface.</summary>
    public double RangeLossDb { get; init; } = 50;

    /// <summary>Where the calibration antenna stands when there is no turntable.</summary>
    public Direction SourceDirection { get; init; } = Direction.Broadside;

    /// <summary>The controller output that really drives each element; null when they are in order.</summary>
    public IReadOnlyList<int>? Wiring { get; init; }

    /// <summary>
    /// The switch port that each stream's antenna is really on; null when the bench file has it right.
    /// </summary>
    public IReadOnlyList<int>? StreamWiring { get; init; }

    public ReceiverFaults Receiver { get; init; } = new();

    public FeedLoading Loading { get; init; } = new();

    public AntennaRange Range { get; init; } = new();

    /// <summary>The share of the bias that is lost with every element on.</summary>
    public double SupplySag { get; init; }

    /// <summary>How far an element's phase turns when all its neighbours are on.</summary>
    public double HeatingDegrees { get; init; }

    /// <summary>The receiver's input, in watts, at which its gain is 1 dB down.</summary>
    public double CompressionWatts { get; init; } = double.PositiveInfinity;

    /// <summary>Whether a network analyser's phases follow exp(-j omega t).</summary>
    public bool Conjugates { get; init; }

    /// <summary>
    /// The receiver's gain in amplitude at an input of P watts, by Rapp's model: (1 + a (P / P1)^s)^(-1 / 2s). P1 is
    /// <see cref="CompressionWatts"/>, where a = 10^(s / 10) - 1 makes the gain -1 dB. The smoothness s is chosen.
    /// </summary>
    public double Compression(double watts)
    {
        const double Smoothness = 1.5;
        var atOneDecibel = Math.Pow(10, Smoothness / 10) - 1;
        var saturation = atOneDecibel * Math.Pow(watts / CompressionWatts, Smoothness);
        return Math.Pow(1 + saturation, -0.5 / Smoothness);
    }

    /// <summary>These with whatever the table sets.</summary>
    public Impairments Override(TomlSection table, Surface surface, int streams) =>
        new()
        {
            Efficiency = table["efficiency"]?.Number(1e-3, 1) ?? Efficiency,
            FeederLoss = table["feeder_loss"]?.Quantity(Dimension.Attenuation, 0, 1e3) ?? FeederLoss,
            WavenumberError = table["wavenumber_error"]?.Number(-0.9, 3) ?? WavenumberError,
            GainErrorDb = table["gain_error_db"]?.Quantity(Dimension.Decibels, 0, 20) ?? GainErrorDb,
            PhaseErrorDegrees = table["phase_error_deg"]?.Quantity(Dimension.Degrees, 0, 360) ?? PhaseErrorDegrees,
            OffLeakage = table["off_leakage"]?.Number(0, 0.9) ?? OffLeakage,
            DirectLeakage = table["direct_leakage"]?.Number(0, 100) ?? DirectLeakage,
            DeadElements = table["dead_elements"]?.Integer(0, 65_536) ?? DeadElements,
            StuckElements = table["stuck_elements"]?.Integer(0, 65_536) ?? StuckElements,
            Coupling = table["coupling"]?.Number(0, 0.2) ?? Coupling,
            CouplingRings = table["coupling_rings"]?.Integer(1, 256) ?? CouplingRings,
            CouplingKind = table["coupling_kind"]?.Choice<CouplingKind>() ?? CouplingKind,
            Varactor = table["varactor"] is { } part ? Varactor.Read(part) : Varactor,
            Resonance = table["resonance"]?.Quantity(Dimension.Frequency, 1e6, 1e13) ?? Resonance,
            RfChainQuality = table["rf_chain_quality"]?.Number(0.01, 1) ?? RfChainQuality,
            ReceiverNoise = table["receiver_noise"]?.Quantity(Dimension.Power, 0, 1) ?? ReceiverNoise,
            FrequencyOffset = table["frequency_offset"]?.Quantity(Dimension.Frequency, 0, 1e9) ?? FrequencyOffset,
            DriftDegrees = table["drift_deg"]?.Quantity(Dimension.Degrees, -360, 360) ?? DriftDegrees,
            DriftDb = table["drift_db"]?.Quantity(Dimension.Decibels, -3, 3) ?? DriftDb,
            TimeConstant = table["time_constant"]?.Quantity(Dimension.Time, 0, 1) ?? TimeConstant,
            RangeLossDb = table["range_loss_db"]?.Quantity(Dimension.Decibels, 0, 200) ?? RangeLossDb,
            SourceDirection = table["source_direction_deg"] is { } angles ? ReadDirection(angles) : SourceDirection,
            Wiring = table["wiring"] is { } wiring ? PinMap.Read(wiring, surface) : Wiring,
            StreamWiring = table["stream_wiring"]?.DistinctIntegers(streams, 4095, "switch ports, one for each stream")
                ?? StreamWiring,
            Receiver = Receiver.Override(table),
            Loading = Loading.Override(table, surface),
            Range = Range.Override(table),
            SupplySag = table["supply_sag"]?.Number(0, 0.9) ?? SupplySag,
            HeatingDegrees = table["heating_deg"]?.Quantity(Dimension.Degrees, -180, 180) ?? HeatingDegrees,
            CompressionWatts = table["compression_point"]?.Quantity(Dimension.Power, 1e-22, 100) ?? CompressionWatts,
            Conjugates = table["opposite_convention"]?.Flag() ?? Conjugates,
        };

    private static Direction ReadDirection(TomlValue value)
    {
        var angles = value.List(2, 2, "angles (theta, phi)");
        var theta = angles[0].Quantity(Dimension.Degrees, -90, 90);
        var phi = angles[1].Quantity(Dimension.Degrees, -360, 360);
        return Direction.FromDegrees(theta, phi);
    }
}
