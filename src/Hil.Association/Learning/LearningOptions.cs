namespace Hil.Association.Learning;

/// <summary>How the APs learn their channels.</summary>
internal sealed record LearningOptions(DesignBasis Basis)
{
    /// <summary>The directions come from the readings instead of the flight plan.</summary>
    public bool Locate { get; init; }

    /// <summary>The captures in a sweep of the field. Default: as many as the surface needs.</summary>
    public int? FieldCaptures { get; init; }
}
