using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>What a pattern should do.</summary>
public sealed record BeamRequest
{
    /// <summary>The most beams of one pattern.</summary>
    public const int MaxBeams = 16;

    /// <summary>The most nulls of one pattern.</summary>
    public const int MaxNulls = 32;

    internal const double MaxDepthDb = 100;

    /// <summary>Where the reading should be strong. Of several beams, the weakest is raised.</summary>
    public IReadOnlyList<Direction> Beams { get; init; } = [];

    /// <summary>Where the reading should be weak.</summary>
    public IReadOnlyList<Direction> Nulls { get; init; } = [];

    /// <summary>How far each null must lie below the weakest beam, from 1 to 100 dB. Default: 40.</summary>
    public double NullDepthDb { get; init; } = 40;

    /// <summary>The highest sidelobe allowed relative to the weakest beam, from -100 to -1 dB. Default: any.</summary>
    public double? SidelobeCeilingDb { get; init; }

    /// <summary>The highest level that may be used. Default: the highest that the calibration measured.</summary>
    public int? HighestLevel { get; init; }

    internal bool IsConstrained => Nulls.Count > 0 || SidelobeCeilingDb is not null;

    internal bool IsOneBeam => Beams.Count == 1 && !IsConstrained;
}
