namespace Hil.Association.Probing;

/// <summary>The patterns under which scores are taken.</summary>
public enum ProbeKind
{
    /// <summary>The four elements nearest the feed on, and the rest off.</summary>
    Paper,

    /// <summary>Every element on. This is not a wide beam.</summary>
    AllOn,

    /// <summary>One pattern designed on the surface's response to have the same gain in every direction.</summary>
    Wide,

    /// <summary>Several different wide patterns, whose scores are averaged.</summary>
    Codebook,
}
