namespace Hil.Association.Rules;

/// <summary>How each UAV's APs are chosen.</summary>
public enum AssociationRule
{
    /// <summary>The paper's: the J highest probing scores.</summary>
    Score,

    /// <summary>The J strongest in large-scale fading, beta.</summary>
    Lsf,

    /// <summary>The J nearest.</summary>
    Nearest,

    /// <summary>The J highest in path loss times cos(theta), without shadowing.</summary>
    Projection,

    /// <summary>Coverage-aware: the UAV whose APs hold the least of its total beta chooses next.</summary>
    Capa,

    /// <summary>Load-constrained: links are granted in falling beta while the AP has room.</summary>
    Clsf,

    /// <summary><see cref="Capa"/> with the score in place of beta.</summary>
    CapaScore,

    /// <summary><see cref="Clsf"/> with the score in place of beta.</summary>
    ClsfScore,

    /// <summary>The J highest in score times the share of packets that arrive.</summary>
    PacketLoss,

    /// <summary>
    /// The J highest in the SINR that a fully digital array, with a combiner for each UAV, would reach.
    /// </summary>
    DigitalSinr,
}
