namespace Hil.Drivers.Bridges;

/// <summary>What a bridge says of its device. Each kind fills in what applies to it.</summary>
/// <param name="Timeout">The seconds that the bridge allows one call of a user's function.</param>
internal sealed record BridgeDescription(string Name, double Timeout)
{
    public const string RadioForm = "radio";
    public const string AnalyserForm = "analyser";

    /// <summary>Which sort of receiver or source it is; null for the plain one.</summary>
    public string? Form { get; init; }

    /// <summary>Whether the hardware itself can be asked for its pattern or its position.</summary>
    public bool ReadsBack { get; init; }

    public int Rows { get; init; }

    public int Columns { get; init; }

    public int Levels { get; init; }

    /// <summary>In seconds.</summary>
    public double Settling { get; init; }

    public double? FullScaleVolts { get; init; }

    /// <summary>Of a power receiver's levels: dBm or dBFS.</summary>
    public string? Unit { get; init; }

    public int Ports { get; init; }

    public int Axes { get; init; }

    /// <summary>The degrees by which a turntable may miss its place.</summary>
    public double Tolerance { get; init; }

    /// <summary>In hertz.</summary>
    public double SampleRate { get; init; }

    /// <summary>A radio's inputs or outputs.</summary>
    public int Channels { get; init; }
}
