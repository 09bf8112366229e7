namespace Hil.Association.Learning;

/// <summary>What joint design takes the channel to be. The names are stored with runs.</summary>
public enum DesignBasis
{
    /// <summary>Each AP tests the plan against its probes, and chooses one of the others.</summary>
    Auto,

    /// <summary>One ray for each stream, from where the flight plan has it. Only its strength is measured.</summary>
    Plan,

    /// <summary>Each stream's whole field, measured by a sweep of patterns. The channel must stand still.</summary>
    Field,

    /// <summary>The planned rays and echoes of random phase, each as strong as the readings show.</summary>
    Statistics,
}
