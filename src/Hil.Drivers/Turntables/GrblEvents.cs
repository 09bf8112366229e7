namespace Hil.Drivers.Turntables;

/// <summary>What has happened to a GRBL board or its link since its position was last checked.</summary>
internal sealed record GrblEvents
{
    /// <summary>The start-up banner has come unasked.</summary>
    public bool HasRestarted { get; init; }

    /// <summary>The port has been opened, so a restart may have gone unseen.</summary>
    public bool IsLinkNew { get; init; }

    /// <summary>It was moving, or held, and has been stopped.</summary>
    public bool WasHalted { get; init; }

    /// <summary>It answered nothing until it was reset.</summary>
    public bool WasSilent { get; init; }

    /// <summary>The number of the first alarm that it told of.</summary>
    public int? Alarm { get; init; }
}
