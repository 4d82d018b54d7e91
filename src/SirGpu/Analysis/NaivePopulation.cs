namespace SirGpu.Analysis;

/// <summary>
/// Makes a population wholly susceptible. Everyone infected, removed or vaccinated goes back, against the flow of the
/// transitions, to the nearest compartment of people with no protection.
/// </summary>
internal sealed class NaivePopulation
{
    private readonly Dynamics dynamics;
    private readonly Infection infection;
    private readonly ILookup<int, int> successors;
    private readonly ILookup<int, int> entrances;

    /// <summary>For each compartment, the nearest naive ones upstream.</summary>
    private readonly Dictionary<int, HashSet<int>> homes;

    public NaivePopulation(Dynamics dynamics, Infection infection)
    {
        this.dynamics = dynamics;
        this.infection = infection;
        successors = Edges(Enumerable.Range(0, dynamics.Transitions.Count));
        entrances = Edges(infection.Contagions);
        Naive = [.. infection.Susceptible.Except(PartlyProtected())];
        homes = Homes();
    }

    /// <summary>The susceptible compartments, without those of a leaky vaccine or of partial immunity.</summary>
    public int[] Naive { get; }

    /// <summary>
    /// Sends everyone home, or those in the chosen compartments. Several homes share in proportion to their sizes.
    /// Cases with no home, such as free virus, vanish.
    /// </summary>
    public double[] From(double[] state, Func<int, bool>? isChosen = null)
    {
        double[] naive = infection.Cleared(state);
        foreach ((int compartment, HashSet<int> targets) in homes.Where(entry => !entry.Value.Contains(entry.Key) && (isChosen?.Invoke(entry.Key) ?? true)))
        {
            naive[compartment] = 0;
            double total = targets.Sum(home => state[home]);
            foreach (int home in targets)
            {
                naive[home] += state[compartment] * (total > 0 ? state[home] / total : 1.0 / targets.Count);
            }
        }

        return naive;
    }

    private ILookup<int, int> Edges(IEnumerable<int> transitions) =>
        transitions.SelectMany(k => dynamics.Sources(k).SelectMany(_ => dynamics.Destinations(k), (from, to) => (From: from, To: to)))
            .Distinct()
            .ToLookup(edge => edge.From, edge => edge.To);

    /// <summary>
    /// Of two susceptible compartments, the more exposed one is the naive one if people leave it for the other by
    /// recovering, or by a move that the infected do not make too. Ageing and travel move the infected as well.
    /// </summary>
    private IEnumerable<int> PartlyProtected()
    {
        string[] families = [.. dynamics.Start.Select((_, index) => Findings.FamilyOf(dynamics.Model, index))];
        if (infection.Susceptible.DistinctBy(compartment => families[compartment]).Count() < 2)
        {
            yield break;
        }

        HashSet<int> recovered = [.. dynamics.Model.Infected.SelectMany(compartment => successors[compartment])];
        int[] ranked = Ranked();
        foreach ((int rank, int origin) in ranked.Index())
        {
            dynamics.Cancellation.ThrowIfCancellationRequested();
            HashSet<int> byAnyWay = Reach([origin], _ => true);
            HashSet<int> uninfected = Reach([origin], compartment => !infection.IsInfected[compartment]);
            HashSet<int> asCases = Reach(entrances[origin], compartment => infection.IsInfected[compartment]);
            foreach (int other in ranked[(rank + 1)..].Where(other => families[other] != families[origin] && byAnyWay.Contains(other)))
            {
                if (uninfected.Contains(other) ? !entrances[other].Except(entrances[origin]).Any(asCases.Contains) : recovered.Contains(other))
                {
                    yield return other;
                }
            }
        }
    }

    /// <summary>The occupied first, then by the risk of infection in a population spread evenly, then as declared.</summary>
    private int[] Ranked()
    {
        double[] rates = dynamics.Rates(Array.ConvertAll(dynamics.Start, _ => dynamics.Scale / dynamics.Start.Length));
        ILookup<int, double> risks = infection.Contagions.SelectMany(dynamics.Sources, (k, source) => (Source: source, Rate: rates[k]))
            .ToLookup(risk => risk.Source, risk => risk.Rate);

        // Rounded, so that equal risks written in different ways count as equal.
        return [.. infection.Susceptible.OrderByDescending(compartment => (dynamics.Start[compartment] > 0, (float)risks[compartment].Sum()))];
    }

    private HashSet<int> Reach(IEnumerable<int> starts, Func<int, bool> isOpen)
    {
        HashSet<int> reached = [];
        Stack<int> pending = new(starts);
        while (pending.TryPop(out int compartment))
        {
            if (isOpen(compartment) && reached.Add(compartment))
            {
                foreach (int next in successors[compartment])
                {
                    pending.Push(next);
                }
            }
        }

        return reached;
    }

    private Dictionary<int, HashSet<int>> Homes()
    {
        Dictionary<int, HashSet<int>> found = Naive.ToDictionary(home => home, home => new HashSet<int> { home });
        for (int[] frontier = Naive; frontier.Length > 0;)
        {
            ILookup<int, int> origins = frontier.SelectMany(from => successors[from], (from, to) => (From: from, To: to))
                .Where(edge => !found.ContainsKey(edge.To))
                .ToLookup(edge => edge.To, edge => edge.From);
            foreach (IGrouping<int, int> arrival in origins)
            {
                found[arrival.Key] = [.. arrival.SelectMany(from => found[from])];
            }

            frontier = [.. origins.Select(arrival => arrival.Key)];
        }

        return found;
    }
}
